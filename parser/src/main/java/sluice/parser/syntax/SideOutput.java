package sluice.parser.syntax;

import java.util.List;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import org.jspecify.annotations.Nullable;

/** A side-output clause; {@code select} is empty if it has no {@code SELECT}. */
public record SideOutput(
    boolean copies,
    SqlIdentifier tag,
    @Nullable SqlIdentifier input,
    boolean ofResult,
    @Nullable SqlNode when,
    SqlIdentifier table,
    List<SqlIdentifier> columns,
    List<QueryPart.Item> select) {}
