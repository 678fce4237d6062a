package sluice.jdbc;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataOutputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.ByteConverter;
import org.postgresql.util.PGInterval;
import sluice.api.TypeInformation;
import sluice.api.mapping.MappingException;
import sluice.api.mapping.Slot;

/**
 * The types of columns, under their names in {@code pg_type}: how a value is read from a result,
 * and how it is written in binary {@code COPY}.
 */
enum ColumnType {
  BOOL(16, Boolean.class, (value, out) -> out.writeBoolean((Boolean) value)),
  INT2(21, Short.class, (value, out) -> out.writeShort((Short) value)),
  INT4(23, Integer.class, (value, out) -> out.writeInt((Integer) value)),
  INT8(20, Long.class, (value, out) -> out.writeLong((Long) value)),
  OID(26, Long.class, (value, out) -> out.writeInt(((Long) value).intValue())),
  FLOAT4(700, Float.class, (value, out) -> out.writeFloat((Float) value)),
  FLOAT8(701, Double.class, (value, out) -> out.writeDouble((Double) value)),
  NUMERIC(
      1700, BigDecimal.class, (value, out) -> out.write(ByteConverter.numeric((BigDecimal) value))),
  TEXT(25, String.class, ColumnType::writeText),
  VARCHAR(1043, String.class, ColumnType::writeText),
  BPCHAR(1042, String.class, ColumnType::writeText),
  JSON(114, String.class, ColumnType::writeText),
  JSONB(
      3802,
      String.class,
      (value, out) -> {
        out.writeByte(1);
        writeText(value, out);
      }),
  BYTEA(17, byte[].class, (value, out) -> out.write((byte[]) value)),
  UUID(
      2950,
      java.util.UUID.class,
      (value, out) -> {
        out.writeLong(((java.util.UUID) value).getMostSignificantBits());
        out.writeLong(((java.util.UUID) value).getLeastSignificantBits());
      }),
  DATE(1082, LocalDate.class, (value, out) -> out.writeInt(days((LocalDate) value))),
  TIME(
      1083,
      LocalTime.class,
      (value, out) ->
          out.writeLong(
              (((LocalTime) value).toNanoOfDay() + (value.equals(LocalTime.MAX) ? 1 : 0)) / 1000)),
  TIMESTAMP(
      1114,
      LocalDateTime.class,
      (value, out) ->
          out.writeLong(
              micros(
                  value.equals(LocalDateTime.MAX)
                      ? Instant.MAX
                      : value.equals(LocalDateTime.MIN)
                          ? Instant.MIN
                          : ((LocalDateTime) value).toInstant(ZoneOffset.UTC)))),
  TIMESTAMPTZ(1184, Instant.class, (value, out) -> out.writeLong(micros((Instant) value))),
  INTERVAL(
      1186,
      Duration.class,
      (value, out) -> {
        Duration span = (Duration) value;
        out.writeLong(span.minusDays(span.toDays()).toNanos() / 1000);
        out.writeInt(Math.toIntExact(span.toDays()));
        out.writeInt(0);
      });

  /** The start of the names of array types. */
  private static final String ARRAY = "_";

  /** Postgres counts from 2000-01-01. */
  private static final long EPOCH_DAY = 10_957;

  private final int oid;
  private final Class<?> natural;

  @SuppressWarnings("ImmutableEnumChecker")
  private final Writer writer;

  private interface Writer {
    void write(Object value, DataOutputStream out) throws IOException;
  }

  ColumnType(int oid, Class<?> natural, Writer writer) {
    this.oid = oid;
    this.natural = natural;
    this.writer = writer;
  }

  static Slot slot(String column, String typeName) {
    TypeInformation<?> single = TypeInformation.of(of(typeName).natural);
    return new Slot(
        column,
        typeName.startsWith(ARRAY) ? TypeInformation.of(List.class, List.of(single)) : single,
        typeName);
  }

  /** The type of a name or, for an array, of its elements. Any other is read as text. */
  static ColumnType of(String typeName) {
    String element = typeName.startsWith(ARRAY) ? typeName.substring(1) : typeName;
    return Arrays.stream(values())
        .filter(type -> type.name().equalsIgnoreCase(element))
        .findAny()
        .orElse(TEXT);
  }

  static boolean isArray(Slot slot) {
    return slot.sqlType().startsWith(ARRAY);
  }

  @Nullable Object read(ResultSet row, int column) throws SQLException {
    Object value =
        switch (this) {
          case BYTEA -> row.getBytes(column);
          case TIMESTAMPTZ -> row.getObject(column, OffsetDateTime.class);
          case INTERVAL -> row.getObject(column, PGInterval.class);
          case OID -> row.getLong(column);
          default ->
              natural == String.class ? row.getString(column) : row.getObject(column, natural);
        };
    if (value instanceof OffsetDateTime moment) {
      return moment.equals(OffsetDateTime.MAX)
          ? Instant.MAX
          : moment.equals(OffsetDateTime.MIN) ? Instant.MIN : moment.toInstant();
    }
    return row.wasNull() ? null : value instanceof PGInterval span ? duration(span) : value;
  }

  @Nullable Object readArray(ResultSet row, int column) throws SQLException {
    Array array = row.getArray(column);
    if (array == null) {
      return null;
    }
    List<@Nullable Object> elements = new ArrayList<>();
    try (ResultSet each = array.getResultSet()) {
      while (each.next()) {
        elements.add(read(each, 2));
      }
    }
    return elements;
  }

  /** Writes a value, or an array of such values, behind its length. */
  void write(@Nullable Object value, CopyBuffer buffer) throws IOException {
    DataOutputStream out = buffer.out();
    out.writeInt(-1);
    if (value == null) {
      return;
    }
    int start = buffer.size();
    if (value instanceof List<?> elements) {
      for (int header :
          new int[] {
            1, elements.stream().anyMatch(Objects::isNull) ? 1 : 0, oid, elements.size(), 1
          }) {
        out.writeInt(header);
      }
      for (Object element : elements) {
        write(element, buffer);
      }
    } else {
      writer.write(value, out);
    }
    buffer.setLength(start);
  }

  private static void writeText(Object value, DataOutputStream out) throws IOException {
    out.write(((String) value).getBytes(UTF_8));
  }

  private static int days(LocalDate date) {
    return date.equals(LocalDate.MAX)
        ? Integer.MAX_VALUE
        : date.equals(LocalDate.MIN)
            ? Integer.MIN_VALUE
            : Math.toIntExact(date.toEpochDay() - EPOCH_DAY);
  }

  private static long micros(Instant moment) {
    if (moment.equals(Instant.MAX) || moment.equals(Instant.MIN)) {
      return moment.equals(Instant.MAX) ? Long.MAX_VALUE : Long.MIN_VALUE;
    }
    return Math.addExact(
        Math.multiplyExact(
            moment.getEpochSecond() - TimeUnit.DAYS.toSeconds(EPOCH_DAY), 1_000_000L),
        moment.getNano() / 1000);
  }

  private static Duration duration(PGInterval span) {
    if (span.getYears() != 0 || span.getMonths() != 0) {
      throw new MappingException("an interval of months or years is not a Duration");
    }
    return Duration.ofDays(span.getDays())
        .plusHours(span.getHours())
        .plusMinutes(span.getMinutes())
        .plusSeconds(span.getWholeSeconds())
        .plus(span.getMicroSeconds(), ChronoUnit.MICROS);
  }
}
