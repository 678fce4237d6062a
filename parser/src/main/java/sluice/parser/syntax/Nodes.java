package sluice.parser.syntax;

import java.util.List;
import org.apache.calcite.sql.SqlCall;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.SqlNode;
import org.apache.calcite.sql.SqlOperator;
import org.apache.calcite.sql.SqlSpecialOperator;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.jspecify.annotations.Nullable;

/** Puts a {@link Syntax} into Calcite's tree, and takes it out again. */
public final class Nodes {
  private Nodes() {}

  public static SqlNode of(SqlParserPos position, Syntax syntax) {
    return new Extension(position, syntax);
  }

  /** What the node holds, or null if it is one of Calcite's own. */
  public static @Nullable Syntax syntax(SqlNode node) {
    return node instanceof Extension extension ? extension.syntax : null;
  }

  /** The character at which the node stands, counted from 1 in the whole text. */
  public static int position(SqlNode node) {
    return node.getParserPosition().getColumnNum();
  }

  private static final class Extension extends SqlCall {
    private static final SqlOperator OPERATOR = new SqlSpecialOperator("EXTENSION", SqlKind.OTHER);

    private final Syntax syntax;

    Extension(SqlParserPos position, Syntax syntax) {
      super(position);
      this.syntax = syntax;
    }

    @Override
    public SqlOperator getOperator() {
      return OPERATOR;
    }

    @Override
    public List<SqlNode> getOperandList() {
      return List.of();
    }

    @Override
    public String toString() {
      return syntax.toString();
    }
  }
}
