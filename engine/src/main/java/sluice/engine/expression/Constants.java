package sluice.engine.expression;

import org.jspecify.annotations.Nullable;
import sluice.engine.format.TextFormat;
import sluice.engine.type.Formats;
import sluice.engine.type.SqlType;

/** Turns values into constants of a plan, and back. */
public final class Constants {
  private Constants() {}

  public static Expr.Constant of(SqlType type, @Nullable Object value) {
    return new Expr.Constant(
        type, value == null ? null : TextFormat.format(type, value, Formats.CANONICAL));
  }

  public static @Nullable Object value(Expr.Constant constant) {
    String text = constant.text();
    return text == null ? null : TextFormat.parse(constant.type(), text, Formats.CANONICAL);
  }
}
