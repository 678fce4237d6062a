package sluice.values.type;

import java.time.Clock;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;

/**
 * The settings that decide how text is read and written.
 *
 * @param clock gives words such as {@code today} their meaning; absent where a result must not
 *     depend on when it is computed
 */
public record Formats(ZoneId zone, DateOrder dateOrder, ObjectNames names, @Nullable Clock clock) {
  /** The settings under which constants are written in plans. */
  public static final Formats CANONICAL =
      new Formats(ZoneOffset.UTC, DateOrder.MDY, ObjectNames.NONE);

  public Formats(ZoneId zone, DateOrder dateOrder, ObjectNames names) {
    this(zone, dateOrder, names, null);
  }

  /** How a date such as {@code 01/02/03} is read. */
  public enum DateOrder {
    MDY,
    DMY,
    YMD
  }

  /** Turns the OID in a {@code regclass} or its kin into a name, and back. */
  public interface ObjectNames {
    /** Knows no names, so OIDs are read and written as numbers. */
    ObjectNames NONE =
        new ObjectNames() {
          @Override
          public String name(Kind kind, long oid) {
            return Long.toString(oid);
          }

          @Override
          public long oid(Kind kind, String name) {
            throw SqlException.unsupported(
                "looking up a " + kind.sqlName() + " here", "Use it in a plain SELECT.");
          }
        };

    String name(Kind kind, long oid);

    long oid(Kind kind, String name);
  }
}
