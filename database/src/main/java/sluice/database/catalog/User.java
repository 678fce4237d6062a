package sluice.database.catalog;

import org.jspecify.annotations.Nullable;
import sluice.values.function.session.SessionFacts;
import sluice.values.stored.Stored;

/**
 * A user as the catalog stores it.
 *
 * @param verifier what checks the password, in Postgres's SCRAM format; null without a password
 */
@Stored("user")
public record User(
    long id, String name, boolean superuser, boolean login, @Nullable String verifier) {
  /** The id that stands for every user in a grant. */
  public static final long PUBLIC = 0;

  /** The user of a new data folder, who is always a superuser and owns what has no other owner. */
  public static final User FIRST = new User(SessionFacts.USER_OID, "sluice", true, true, null);

  public User withVerifier(@Nullable String other) {
    return new User(id, name, superuser, login, other);
  }

  /** Leaves the verifier out. */
  @Override
  public String toString() {
    return name;
  }
}
