package sluice.values.format;

import sluice.values.type.Formats;
import sluice.values.type.SqlType;
import sluice.values.type.Timestamps;

/**
 * Reads dates and times as {@link TextFormat} does, with one difference: for a {@code timestamp}, a
 * time with an offset is converted to the session's zone, where Postgres drops the offset.
 */
public final class ConvertedTimes {
  private ConvertedTimes() {}

  /** Reads the usual ISO spelling straight from bytes, and leaves any other to another reader. */
  public static ValueReader isoReader(SqlType type, Formats formats, ValueReader otherwise) {
    return switch (type.kind()) {
      case DATE -> IsoTimestamps.dates(otherwise);
      case TIMESTAMP, TIMESTAMPTZ ->
          IsoTimestamps.timestamps(type, formats.zone(), true, otherwise);
      default -> otherwise;
    };
  }

  public static long parse(SqlType type, String text, Formats formats) {
    return Timestamps.fit(DateTimeParser.parse(text, type.kind(), formats, true), type);
  }
}
