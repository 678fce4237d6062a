package sluice.connectors;

import java.util.Map;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** The errors for a missing or a wrong option in {@code WITH}. */
public final class OptionChecks {
  private OptionChecks() {}

  public static String required(Map<String, String> options, String name, String example) {
    String value = options.get(name);
    if (value == null) {
      throw new SqlException(SqlState.INVALID_PARAMETER_VALUE, "option \"" + name + "\" is missing")
          .withHint("Give it in WITH, as in %s = '%s'.".formatted(name, example));
    }
    return value;
  }

  public static SqlException invalid(Map<String, String> options, String name, String hint) {
    return new SqlException(
            SqlState.INVALID_PARAMETER_VALUE,
            "invalid value for option \"%s\": \"%s\"".formatted(name, options.get(name)))
        .withHint(hint);
  }
}
