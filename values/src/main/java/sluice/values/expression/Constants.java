package sluice.values.expression;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;
import sluice.values.column.ColumnBuilder;
import sluice.values.column.Values;
import sluice.values.format.TextFormat;
import sluice.values.plan.Expr;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** Turns values into constants of a plan, and back. */
public final class Constants {
  private Constants() {}

  public static Expr.Constant of(SqlType type, @Nullable Object value) {
    return new Expr.Constant(
        type, value == null ? null : TextFormat.format(type, value, Formats.CANONICAL));
  }

  public static @Nullable Object value(Expr.Constant constant) {
    String text = constant.text();
    if (text == null) {
      return null;
    }
    SqlType type = constant.type();
    if (!type.isLong()) {
      return TextFormat.parse(type, text, Formats.CANONICAL);
    }
    // A prepared statement asks each time it runs, and the readers are quick on canonical text.
    byte[] bytes = text.getBytes(UTF_8);
    ColumnBuilder value = ColumnBuilder.of(type, 1);
    TextFormat.reader(type, Formats.CANONICAL).read(bytes, 0, bytes.length, value);
    return Values.get(type, value.build(), 0);
  }
}
