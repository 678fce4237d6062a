package sluice.values.rights;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A right on a relation or a schema, in the order in which Postgres lists them. */
public enum Privilege {
  INSERT('a'),
  SELECT('r'),
  UPDATE('w'),
  DELETE('d'),
  TRUNCATE('D'),
  /** Allows nothing, as there are no foreign keys. Scripts written for Postgres grant it. */
  REFERENCES('x'),
  /** Allows nothing, as there are no triggers. */
  TRIGGER('t'),
  USAGE('U'),
  CREATE('C');

  public static final Set<Privilege> ON_RELATIONS =
      Collections.unmodifiableSet(EnumSet.range(INSERT, TRIGGER));
  public static final Set<Privilege> ON_SCHEMAS =
      Collections.unmodifiableSet(EnumSet.range(USAGE, CREATE));

  private final char letter;

  Privilege(char letter) {
    this.letter = letter;
  }

  /** The privilege of that name, in any case. */
  public static Optional<Privilege> named(String name) {
    return Stream.of(values())
        .filter(privilege -> privilege.name().equalsIgnoreCase(name))
        .findAny();
  }

  /** Its letter in an access list, as psql's {@code \dp} shows it. */
  public char letter() {
    return letter;
  }
}
