package sluice.database.system;

import java.util.List;
import sluice.database.catalog.Catalog;
import sluice.values.plan.JavaFunction;
import sluice.values.type.SqlType;

/** {@code sluice.functions}: each Java function and where it comes from. */
public final class FunctionsTable {
  public static final long OID = 16_020;

  private FunctionsTable() {}

  static SystemTable<?> table() {
    return new SystemTable<JavaFunction>(
            OID,
            Catalog.SYSTEM_SCHEMA,
            "functions",
            view -> List.copyOf(view.catalog().functions().all()))
        .column("name", SqlType.TEXT, function -> function.name().toString())
        .column("class", SqlType.TEXT, JavaFunction::className)
        .column("jar", SqlType.TEXT, JavaFunction::jar);
  }
}
