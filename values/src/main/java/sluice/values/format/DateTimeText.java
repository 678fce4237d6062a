package sluice.values.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.LocalDate;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;
import sluice.values.bytes.ByteWriter;
import sluice.values.type.Interval;
import sluice.values.type.Timestamps;

/** Writes dates, times and timestamps in Postgres's ISO style. */
final class DateTimeText {
  private static final byte[] INFINITY = "infinity".getBytes(UTF_8);
  private static final byte[] BEFORE_CHRIST = " BC".getBytes(UTF_8);

  private DateTimeText() {}

  static void writeDate(long days, ByteWriter out) {
    if (!writeInfinity(days, out)) {
      LocalDate date = LocalDate.ofEpochDay(days);
      writeDay(date, out);
      writeEra(date, out);
    }
  }

  /** Writes a local time, or with a zone an instant and its offset there. */
  static void writeTimestamp(long micros, @Nullable ZoneId zone, ByteWriter out) {
    if (writeInfinity(micros, out)) {
      return;
    }
    int offset = zone == null ? 0 : Timestamps.offsetAt(micros, zone);
    long local = micros + offset * Timestamps.SECOND;
    LocalDate date = Timestamps.localDate(local);
    writeDay(date, out);
    writeTime(Timestamps.timeOfDay(local), out.writeByte(' '));
    if (zone != null) {
      writeOffset(offset, out);
    }
    writeEra(date, out);
  }

  /** Writes hours, minutes and seconds, without a sign. */
  static void writeTime(long micros, ByteWriter out) {
    NumberText.writeDigits(micros / Timestamps.HOUR, 2, out);
    NumberText.writeDigits(micros / Timestamps.MINUTE % 60, 2, out.writeByte(':'));
    NumberText.writeDigits(micros / Timestamps.SECOND % 60, 2, out.writeByte(':'));
    long fraction = micros % Timestamps.SECOND;
    if (fraction != 0) {
      int width = 6;
      for (; fraction % 10 == 0; fraction /= 10) {
        width--;
      }
      NumberText.writeDigits(fraction, width, out.writeByte('.'));
    }
  }

  static void writeInterval(Interval span, ByteWriter out) {
    int start = out.size();
    int[] counts = {span.months() / 12, span.months() % 12, span.days()};
    String[] units = {" year", " mon", " day"};
    boolean afterNegative = false;
    for (int i = 0; i < counts.length; i++) {
      if (counts[i] != 0) {
        String part =
            (out.size() > start ? " " : "")
                + (afterNegative && counts[i] > 0 ? "+" : "")
                + counts[i]
                + units[i]
                + (counts[i] == 1 ? "" : "s");
        out.write(part.getBytes(UTF_8));
        afterNegative = counts[i] < 0;
      }
    }
    if (span.micros() != 0 || out.size() == start) {
      if (out.size() > start) {
        out.writeByte(' ');
      }
      if (span.micros() < 0 || afterNegative) {
        out.writeByte(span.micros() < 0 ? '-' : '+');
      }
      writeTime(span.micros(), out);
    }
  }

  private static void writeOffset(int seconds, ByteWriter out) {
    NumberText.writeDigits(seconds / 3600, 2, out.writeByte(seconds < 0 ? '-' : '+'));
    if (seconds % 3600 != 0) {
      NumberText.writeDigits(seconds / 60 % 60, 2, out.writeByte(':'));
    }
    if (seconds % 60 != 0) {
      NumberText.writeDigits(seconds % 60, 2, out.writeByte(':'));
    }
  }

  private static void writeDay(LocalDate date, ByteWriter out) {
    NumberText.writeDigits(date.getYear() > 0 ? date.getYear() : 1 - date.getYear(), 4, out);
    NumberText.writeDigits(date.getMonthValue(), 2, out.writeByte('-'));
    NumberText.writeDigits(date.getDayOfMonth(), 2, out.writeByte('-'));
  }

  private static void writeEra(LocalDate date, ByteWriter out) {
    if (date.getYear() <= 0) {
      out.write(BEFORE_CHRIST);
    }
  }

  private static boolean writeInfinity(long value, ByteWriter out) {
    if (Timestamps.isFinite(value)) {
      return false;
    }
    (value < 0 ? out.writeByte('-') : out).write(INFINITY);
    return true;
  }
}
