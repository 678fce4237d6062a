package sluice.values.plan;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.type.SqlType;

/**
 * A typed expression over the columns of one row. Every conversion is explicit, so the operands of
 * a node already have the types that it needs. Expressions are stored in catalogs and plans under
 * the names of these records and their components.
 */
public sealed interface Expr {
  Constant TRUE = new Constant(SqlType.BOOLEAN, "t");
  Constant FALSE = new Constant(SqlType.BOOLEAN, "f");

  SqlType type();

  /** The expressions directly inside this one, in the order they are evaluated. */
  default List<Expr> operands() {
    return List.of();
  }

  default Expr withOperands(List<Expr> operands) {
    return this;
  }

  /** A column of the input row. */
  record ColumnRef(int index, SqlType type) implements Expr {}

  /** A value in its text form under {@link sluice.values.type.Formats#CANONICAL}, or NULL. */
  record Constant(SqlType type, @Nullable String text) implements Expr {}

  /**
   * A value from the environment. {@code $1} is slot 0; the values that a subquery takes from
   * outside have negative slots.
   */
  record Parameter(int slot, SqlType type) implements Expr {}

  /** A function or operator. The signature names one overload, as in {@code +(int4,int4)}. */
  record Call(String signature, List<Expr> operands, SqlType type) implements Expr {
    /** The function's name or the operator's symbol. */
    public String name() {
      return signature.substring(0, signature.indexOf('('));
    }

    @Override
    public Expr withOperands(List<Expr> replaced) {
      return new Call(signature, replaced, type);
    }
  }

  /** A user's scalar function. The signature names one of its methods, as in {@code eval(int)}. */
  record JavaCall(
      JavaFunction function,
      String signature,
      boolean deterministic,
      List<Expr> operands,
      SqlType type)
      implements Expr {
    @Override
    public Expr withOperands(List<Expr> replaced) {
      return new JavaCall(function, signature, deterministic, replaced, type);
    }
  }

  /** A conversion. Only an explicit one cuts text to length without an error. */
  record Cast(Expr operand, SqlType type, boolean explicit) implements Expr {
    @Override
    public List<Expr> operands() {
      return List.of(operand);
    }

    @Override
    public Expr withOperands(List<Expr> replaced) {
      return new Cast(replaced.get(0), type, explicit);
    }
  }

  /** A construct that is not a plain function, because of how it treats NULL or skips operands. */
  record Special(Form form, List<Expr> operands, SqlType type) implements Expr {
    @Override
    public Expr withOperands(List<Expr> replaced) {
      return new Special(form, replaced, type);
    }
  }

  /**
   * {@code value op ANY (array)} or {@code ALL}; the signature is that of the operator on an
   * element.
   */
  record Quantified(String signature, boolean all, Expr value, Expr array) implements Expr {
    @Override
    public SqlType type() {
      return SqlType.BOOLEAN;
    }

    @Override
    public List<Expr> operands() {
      return List.of(value, array);
    }

    @Override
    public Expr withOperands(List<Expr> replaced) {
      return new Quantified(signature, all, replaced.get(0), replaced.get(1));
    }
  }

  /**
   * A query inside an expression. Its plan sees operand {@code i} as the parameter {@code
   * slots.get(i)}, and no other value of an outer row. {@code x IN (query)} is a {@link Quantified}
   * over the {@code ARRAY} form.
   */
  record Subquery(Use use, Plan plan, List<Integer> slots, List<Expr> operands, SqlType type)
      implements Expr {
    /** What is made of the query's rows. */
    public enum Use {
      SCALAR,
      EXISTS,
      ARRAY
    }

    @Override
    public Expr withOperands(List<Expr> replaced) {
      return new Subquery(use, plan, slots, replaced, type);
    }
  }

  /**
   * The kinds of {@link Special}. Operands are evaluated left to right, and no further than the
   * result needs.
   */
  enum Form {
    AND,
    OR,
    NOT,
    IS_NULL,
    /** Two operands of one kind. */
    NOT_DISTINCT,
    /** Pairs of condition and result, then the result otherwise. */
    CASE,
    COALESCE,
    GREATEST,
    LEAST,
    /** An array of the operands. */
    ARRAY
  }
}
