package sluice.parser.syntax;

import java.util.List;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlLiteral;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlNodeList;
import org.apache.calcite.sql.SqlWindow;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** Calcite's window, with room for a frame that counts {@code GROUPS}. */
public final class WindowDefinition extends SqlWindow {
  private final @Nullable String unit;

  public WindowDefinition(
      SqlParserPos position,
      @Nullable SqlIdentifier base,
      List<SqlNode> partition,
      List<SqlNode> order,
      @Nullable String unit,
      @Nullable SqlNode start,
      @Nullable SqlNode end) {
    super(
        position,
        null,
        base,
        new SqlNodeList(partition, position),
        new SqlNodeList(order, position),
        SqlLiteral.createBoolean("ROWS".equals(unit), position),
        start,
        end,
        null,
        createExcludeNoOthers(position));
    this.unit = unit;
  }

  /** {@code ROWS}, {@code RANGE} or {@code GROUPS}; null if the window has no frame. */
  public @Nullable String unit() {
    return unit;
  }
}
