package sluice.server.wire;

import java.security.SecureRandom;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import sluice.database.Database;
import sluice.database.access.LoginThrottle;
import sluice.database.catalog.Catalog;
import sluice.database.catalog.User;
import sluice.database.session.Cancellation;
import sluice.database.session.Client;
import sluice.database.session.Identity;
import sluice.database.session.Session;
import sluice.database.session.TransactionStatus;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** Admits sessions to a database, up to a limit, and finds them again for cancel requests. */
public final class Sessions {
  /** What a client must quote to cancel its statement. */
  record Key(int processId, int secret) {}

  private final Database database;
  private final Clock clock;
  private final Endpoint endpoint;
  private final int limit;
  private final SecureRandom random = new SecureRandom();
  private final Map<Key, Cancellation> admitted = new HashMap<>();
  private final LoginThrottle throttle =
      new LoginThrottle(System::nanoTime, TimeUnit.NANOSECONDS::sleep);
  private int lastProcessId;

  public Sessions(Database database, Clock clock, Endpoint endpoint, int limit) {
    this.endpoint = endpoint;
    this.database = database;
    this.clock = clock;
    this.limit = limit;
  }

  Endpoint endpoint() {
    return endpoint;
  }

  /** What every check of a password goes through, on either port. */
  public LoginThrottle throttle() {
    return throttle;
  }

  public Database database() {
    return database;
  }

  public synchronized int count() {
    return admitted.size();
  }

  /**
   * Runs statements in a session of their own, and throws the error of the first that fails.
   * Returns false if they left a transaction open, which is then rolled back.
   */
  public boolean run(String sql, User user, Client client, Cancellation cancellation) {
    Key key = admit(cancellation);
    try (Session session =
        open(
            key,
            user,
            new Handshake.Login(user.name(), Identity.SLUICE, Map.of()),
            client,
            cancellation)) {
      session.query(sql);
      return session.status() == TransactionStatus.IDLE;
    } catch (RuntimeException
        | LinkageError
        | AssertionError
        | StackOverflowError
        | OutOfMemoryError fault) {
      throw Faults.explain(fault);
    } finally {
      release(key);
    }
  }

  Catalog catalog() {
    return database.catalog();
  }

  /** Takes a place, which {@link #release} gives back. */
  synchronized Key admit(Cancellation cancellation) {
    if (admitted.size() >= limit) {
      throw new SqlException(SqlState.TOO_MANY_CONNECTIONS, "sorry, too many clients already")
          .withHint("The limit is " + limit + "; --max-connections raises it.");
    }
    lastProcessId = lastProcessId % Integer.MAX_VALUE + 1;
    Key key = new Key(lastProcessId, random.nextInt());
    admitted.put(key, cancellation);
    return key;
  }

  Session open(
      Key key, User user, Handshake.Login login, Client client, Cancellation cancellation) {
    return new Session(
        database,
        clock,
        new Identity(key.processId(), user, login.database()),
        login.settings(),
        client,
        cancellation);
  }

  synchronized void release(Key key) {
    admitted.remove(key);
  }

  synchronized void cancel(Key key) {
    Cancellation cancellation = admitted.get(key);
    if (cancellation != null) {
      cancellation.cancel();
    }
  }
}
