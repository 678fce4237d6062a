package sluice.loader.plan;

import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.connectors.spelling.DateOrder;
import sluice.connectors.spelling.EpochUnit;
import sluice.connectors.spelling.SpelledDate;
import sluice.connectors.spelling.SpelledZone;
import sluice.loader.read.Cell;
import sluice.loader.read.Excerpt;
import sluice.loader.value.DecimalMark;
import sluice.loader.value.MissingValues;
import sluice.loader.value.Shape;
import sluice.loader.value.SpelledNumber;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * How the values of one field are read into a column.
 *
 * @param exact whether the field has the very name of the column
 * @param mixesCurrencies whether the column would get amounts in several currencies
 */
public record Reading(
    String column,
    boolean exact,
    ColumnType type,
    DecimalMark mark,
    boolean mixesCurrencies,
    DateOrder order,
    Conventions conventions) {
  /**
   * Spellings that the server reads in one way only, such as {@code 20260131} and {@code infinity}.
   */
  private static final Pattern SAFE_TIME =
      Pattern.compile(
          "(?:19|20)\\d{6}(?:[T ].*)?|\\d{4,7}-\\d\\d?-.*|\\D*|.*\\p{Alpha}{3} .*\\d{4}.*");

  /** Whether the server reads the cell rightly as it stands. */
  public boolean isPlain(Cell cell) {
    Cell.Form form = cell.form();
    if (type == ColumnType.TEXT || form == Cell.Form.NULL) {
      return true;
    }
    return switch (type) {
      case BIGINT -> cell.shape() == Shape.INTEGER;
      case NUMERIC, FLOAT ->
          cell.shape() == Shape.INTEGER
              || form == Cell.Form.NUMBER
              || (mark == DecimalMark.POINT
                  && (cell.shape() == Shape.DECIMAL || cell.shape() == Shape.THREE_PLACES));
      case DATE, TIMESTAMP, TIMESTAMPTZ ->
          cell.shape() == Shape.DATE
              || cell.shape() == Shape.TIMESTAMP
              || (cell.shape() == Shape.ZONED && type != ColumnType.TIMESTAMP);
      case JSONB -> cell.from() < cell.to() || cell.tokenFrom() < cell.tokenTo();
      default -> !cell.isMissing();
    };
  }

  /**
   * A cell that is not plain, as the server must be given it, or null for NULL. It throws if the
   * server might misread the cell, and leaves it to the server to refuse mere nonsense.
   */
  public @Nullable String respell(Cell cell) {
    String text = cell.text().strip();
    if (MissingValues.includes(text)
        && !(type == ColumnType.FLOAT && text.equalsIgnoreCase("NaN"))) {
      return null;
    }
    if (type == ColumnType.DATE
        && cell.form() == Cell.Form.NUMBER
        && cell.shape() == Shape.INTEGER
        && EpochUnit.isDays(Long.parseLong(text))) {
      return LocalDate.ofEpochDay(Long.parseLong(text)).toString();
    }
    return type.isTime()
        ? time(text)
        : number(text, cell.form() == Cell.Form.NUMBER ? DecimalMark.POINT : mark);
  }

  private String number(String text, DecimalMark used) {
    SpelledNumber number = SpelledNumber.parse(text);
    if (number == null || number.currency() != null && !type.isNumber()) {
      return text;
    }
    if (number.currency() != null && mixesCurrencies) {
      throw refuse(
              SqlState.INVALID_TEXT_REPRESENTATION, text, "is one of amounts in several currencies")
          .withHint("Load them into a text column, which keeps each one's currency.");
    }
    String plain = number.with(used);
    if (plain == null) {
      throw refuse(
              SqlState.INVALID_TEXT_REPRESENTATION,
              text,
              "is not a number with a decimal " + used.name().toLowerCase(Locale.ROOT))
          .withHint("--decimal names the mark.");
    }
    if (type != ColumnType.BIGINT) {
      return plain;
    }
    BigDecimal value = new BigDecimal(plain).stripTrailingZeros();
    return value.scale() <= 0 ? value.toPlainString() : plain;
  }

  private String time(String text) {
    SpelledDate spelled = SpelledDate.parse(text);
    if (spelled == null) {
      return unfamiliarTime(text);
    }
    LocalDate date = spelled.date(order);
    if (date == null) {
      throw refuse(
          SqlState.DATETIME_FIELD_OVERFLOW, text, "is not a date with the " + order.description());
    }
    if (spelled.time() == null || type == ColumnType.DATE) {
      return date.toString();
    }
    LocalDateTime local = date.atTime(spelled.time());
    return spelled.offset() == null ? local.toString() : instant(local.toInstant(spelled.offset()));
  }

  private String unfamiliarTime(String text) {
    SpelledNumber number = SpelledNumber.parse(text);
    String count =
        number == null || number.currency() != null
            ? null
            : Objects.requireNonNullElse(number.withPoint(), number.withComma());
    EpochUnit epoch = conventions.epoch();
    if (count != null && epoch != null) {
      Long micros = epoch.toMicros(new BigDecimal(count));
      if (micros == null) {
        throw refuse(
            SqlState.DATETIME_FIELD_OVERFLOW,
            text,
            "is out of range as " + epoch.word() + " since 1970");
      }
      return instant(Instant.EPOCH.plus(micros, ChronoUnit.MICROS));
    }
    if (SAFE_TIME.matcher(text).matches()) {
      return SpelledZone.eastward(text);
    }
    SqlException refusal = refuse(SqlState.INVALID_DATETIME_FORMAT, text, "is not a date");
    throw count == null
        ? refusal
        : refusal.withHint(
            "If the number counts from 1970, name its unit with --epoch. If it is a spreadsheet's count of days, save the column as dates.");
  }

  /**
   * A column without a zone gets the time in the load's zone, so that equal instants stay equal.
   */
  private String instant(Instant instant) {
    return type == ColumnType.TIMESTAMPTZ
        ? instant.toString()
        : LocalDateTime.ofInstant(instant, conventions.zone()).toString();
  }

  private SqlException refuse(SqlState state, String text, String problem) {
    return new SqlException(
        state, Excerpt.of(text) + " in column " + Excerpt.of(column) + " " + problem);
  }
}
