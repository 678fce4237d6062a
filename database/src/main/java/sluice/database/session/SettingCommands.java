package sluice.database.session;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.planner.bind.Identifiers;
import sluice.planner.statement.SessionCommand;
import sluice.values.column.BatchBuilder;
import sluice.values.column.BatchSource;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/** Carries out {@code SET}, {@code RESET} and {@code SHOW}. */
final class SettingCommands {
  private static final List<Field> ALL_FIELDS =
      Stream.of("name", "setting", "description")
          .map(name -> new Field(name, SqlType.TEXT))
          .toList();

  private final Settings settings;

  SettingCommands(Settings settings) {
    this.settings = settings;
  }

  void set(SessionCommand.SetSetting command) {
    settings.set(
        command.name(), command.values().isEmpty() ? null : join(command), command.local());
  }

  void reset(SessionCommand.ResetSetting command) {
    if (command.name() == null) {
      settings.resetAll();
    } else {
      settings.set(command.name(), null, false);
    }
  }

  /** Sets the modes of this transaction, or of the session's later ones. */
  void setTransaction(boolean session, @Nullable String isolation, @Nullable Boolean readOnly) {
    String prefix = session ? "default_transaction_" : "transaction_";
    if (isolation != null) {
      settings.set(prefix + "isolation", isolation, false);
    }
    if (readOnly != null) {
      settings.set(prefix + "read_only", readOnly.toString(), false);
    }
  }

  static List<Field> fields(SessionCommand.ShowSetting command) {
    String name = command.name();
    if (name == null) {
      return ALL_FIELDS;
    }
    Setting setting = KnownSettings.find(name.toLowerCase(Locale.ROOT));
    return List.of(new Field(setting == null ? name : setting.name(), SqlType.TEXT));
  }

  Result show(SessionCommand.ShowSetting command) {
    List<Field> fields = fields(command);
    BatchBuilder rows = new BatchBuilder(Field.types(fields));
    if (command.name() == null) {
      KnownSettings.ALL.forEach(
          setting ->
              rows.addRow(setting.name(), settings.get(setting.name()), setting.description()));
    } else {
      rows.addRow(settings.get(command.name()));
    }
    return Result.rows(Cursor.over(fields, BatchSource.of(List.of(rows.build()))), count -> "SHOW");
  }

  private static String join(SessionCommand.SetSetting command) {
    List<String> values = command.values();
    if (command.name().equalsIgnoreCase("search_path")) {
      return values.stream().map(Identifiers::quote).collect(Collectors.joining(", "));
    }
    if (values.size() > 1 && !command.name().equalsIgnoreCase("datestyle")) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE, "SET " + command.name() + " takes only one argument");
    }
    return String.join(", ", values);
  }
}
