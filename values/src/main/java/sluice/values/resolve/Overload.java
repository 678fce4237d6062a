package sluice.values.resolve;

import java.util.List;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * The function or operator chosen for some arguments.
 *
 * @param signature the name of the overload, for {@link sluice.values.plan.Expr.Call}
 * @param parameters the type to cast each argument to; its own where it needs no cast
 * @param result for a set, the type of its first column
 * @param setColumns the columns of the set that it returns; empty if it returns one value
 */
public record Overload(
    String signature, List<SqlType> parameters, SqlType result, List<Field> setColumns) {}
