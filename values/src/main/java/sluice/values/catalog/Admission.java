package sluice.values.catalog;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.values.column.Batch;
import sluice.values.column.RowCodec;
import sluice.values.column.Selection;
import sluice.values.column.Values;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.expression.Failure;
import sluice.values.expression.Program;
import sluice.values.format.TextFormat;
import sluice.values.memory.Budget;
import sluice.values.plan.Expr;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/**
 * Turns values for some of a relation's columns into whole rows that it may store: defaults,
 * generated columns and constraints.
 */
public final class Admission {
  private final Relation relation;
  private final Program complete;
  private final @Nullable Program generate;
  private final List<Program> violations = new ArrayList<>();
  private final long maxFuture;

  /** The values already have their columns' types. */
  public Admission(Relation relation, List<Integer> given) {
    this.relation = relation;
    List<Expr> filled = new ArrayList<>();
    List<Expr> generated = new ArrayList<>();
    boolean generates = false;
    for (ColumnDefinition column : relation.columns()) {
      generates |= column.generated() != null;
      int index = filled.size();
      Expr fallback =
          column.fallback() == null
              ? new Expr.Constant(column.type(), null)
              : column.fallback().expression();
      filled.add(
          given.contains(index)
              ? new Expr.ColumnRef(given.indexOf(index), column.type())
              : fallback);
      generated.add(
          column.generated() == null
              ? new Expr.ColumnRef(index, column.type())
              : column.generated().expression());
    }
    complete = Programs.compile(Expr.TRUE, filled);
    generate = generates ? Programs.compile(Expr.TRUE, generated) : null;
    for (Relation.Check check : relation.checks()) {
      violations.add(
          Programs.compile(
              new Expr.Special(
                  Expr.Form.NOT, List.of(check.condition().expression()), SqlType.BOOLEAN),
              List.of()));
    }
    maxFuture = StreamOptions.of(relation).maxFuture();
  }

  public Relation relation() {
    return relation;
  }

  /**
   * The whole rows for those values that break no rule, and the first rule that each of the others
   * breaks.
   */
  public Program.Result admit(Batch values, Environment environment) {
    Program.Result result = complete.run(values, environment);
    if (generate != null) {
      result = then(result, generate.run(result.output(), environment));
    }
    return check(result, environment);
  }

  /**
   * As {@link #admit}, on the output of an earlier stage, for a caller that cannot tell how large
   * the defaults and generated columns will be. Each part is in terms of that stage's input.
   */
  public void admitInParts(
      Program.Result values, Environment environment, Consumer<Program.Result> visitor) {
    Consumer<Program.Result> last = whole -> visitor.accept(check(whole, environment));
    thenInParts(
        values,
        complete,
        environment,
        generate == null
            ? last
            : filled -> thenInParts(filled, requireNonNull(generate), environment, last));
  }

  /** Runs a second stage in parts. Each part carries the first stage's failures up to its end. */
  private static void thenInParts(
      Program.Result first,
      Program second,
      Environment environment,
      Consumer<Program.Result> visitor) {
    int size = first.output().size();
    second.runInParts(
        first.output(),
        environment,
        (rows, result) -> {
          List<Failure> failures = first.failures();
          if (rows.size() < size) {
            int after = rows.get(0) == 0 ? -1 : first.passed().get(rows.get(0) - 1);
            int last = rows.get(rows.size() - 1);
            int upTo = last == size - 1 ? Integer.MAX_VALUE : first.passed().get(last);
            failures =
                failures.stream()
                    .filter(failure -> failure.row() > after && failure.row() < upTo)
                    .toList();
          }
          visitor.accept(
              then(new Program.Result(first.passed(), first.output(), failures), result));
        });
  }

  private Program.Result check(Program.Result result, Environment environment) {
    Batch rows = result.output();
    TreeMap<Integer, SqlException> errors = new TreeMap<>();
    checkSizes(rows, errors);
    checkNulls(rows, errors, environment);
    for (int i = 0; i < violations.size(); i++) {
      Program.Result broken = violations.get(i).run(rows, environment);
      broken.failures().forEach(failure -> errors.putIfAbsent(failure.row(), failure.error()));
      String message =
          "new row for relation \"%s\" violates check constraint \"%s\""
              .formatted(relation.name().name(), relation.checks().get(i).name());
      for (int at = 0; at < broken.passed().size(); at++) {
        errors.computeIfAbsent(
            broken.passed().get(at),
            row -> violation(SqlState.CHECK_VIOLATION, message, rows, row, environment));
      }
    }
    checkEventTime(rows, errors, environment);
    if (errors.isEmpty()) {
      return result;
    }
    return then(
        result,
        without(
            rows,
            errors.entrySet().stream()
                .map(error -> new Failure(error.getKey(), error.getValue()))
                .toList()));
  }

  /**
   * The result of a second stage that ran on the output of the first, in terms of the first's
   * input.
   */
  public static Program.Result then(Program.Result first, Program.Result second) {
    List<Failure> failures = first.failures();
    if (!second.failures().isEmpty()) {
      failures =
          Stream.concat(
                  failures.stream(),
                  second.failures().stream()
                      .map(
                          failure ->
                              new Failure(first.passed().get(failure.row()), failure.error())))
              .sorted(Comparator.comparingInt(Failure::row))
              .toList();
    }
    return new Program.Result(first.passed().pick(second.passed()), second.output(), failures);
  }

  /** The result of a stage that only refuses some rows. */
  public static Program.Result without(Batch rows, List<Failure> failures) {
    Selection passed = Selection.all(rows.size()).minus(Failure.rows(failures));
    return new Program.Result(passed, rows.select(passed), failures);
  }

  /** Some of a row's values, as Postgres lists them in the detail of an error. */
  public static String show(List<Field> fields, Batch rows, int row, Formats formats) {
    StringJoiner text = new StringJoiner(", ", "(", ")");
    for (int c = 0; c < fields.size(); c++) {
      SqlType type = fields.get(c).type();
      Object value = Values.get(type, rows.column(c), row);
      text.add(value == null ? "null" : TextFormat.format(type, value, formats));
    }
    return text.toString();
  }

  private void checkSizes(Batch rows, Map<Integer, SqlException> errors) {
    for (int row = 0; rows.bytes() > Budget.ROW && row < rows.size(); row++) {
      if (RowCodec.roomFor(rows, row) > Budget.ROW) {
        errors.put(row, Budget.tooLarge("a row of " + relation.describe(), Budget.ROW, "bytes"));
      }
    }
  }

  private void checkNulls(Batch rows, Map<Integer, SqlException> errors, Environment environment) {
    for (int c = 0; c < rows.width(); c++) {
      long[] nulls = rows.column(c).nulls();
      if (nulls != null && relation.columns().get(c).notNull()) {
        String message =
            "null value in column \"%s\" of relation \"%s\" violates not-null constraint"
                .formatted(relation.columns().get(c).name(), relation.name().name());
        BitSet.valueOf(nulls).stream()
            .forEach(
                at ->
                    errors.computeIfAbsent(
                        at,
                        row ->
                            violation(
                                SqlState.NOT_NULL_VIOLATION, message, rows, row, environment)));
      }
    }
  }

  private void checkEventTime(
      Batch rows, Map<Integer, SqlException> errors, Environment environment) {
    Relation.Watermark watermark = relation.watermark();
    if (watermark == null || watermark.origin() != Relation.Origin.DECLARED) {
      return;
    }
    long[] times = rows.longs(watermark.column()).values();
    long latest =
        Math.min(
            StreamOptions.LATEST_TIME,
            maxFuture == StreamOptions.OFF ? Long.MAX_VALUE : environment.now() + maxFuture);
    for (int row = 0; row < rows.size(); row++) {
      long time = times[row];
      if (time > latest || time == Long.MIN_VALUE) {
        errors.computeIfAbsent(
            row, unused -> badTime(relation.columns().get(watermark.column()), time, environment));
      }
    }
  }

  private SqlException badTime(ColumnDefinition column, long time, Environment environment) {
    String subject =
        "event time \"%s\" in column \"%s\" of %s"
            .formatted(
                TextFormat.format(column.type(), time, environment.formats()),
                column.name(),
                relation.describe());
    if (time == Long.MIN_VALUE || maxFuture == StreamOptions.OFF) {
      return new SqlException(SqlState.DATETIME_FIELD_OVERFLOW, subject + " is out of range");
    }
    return new SqlException(
            SqlState.DATETIME_FIELD_OVERFLOW,
            subject + " is further ahead of the server's clock than max_future allows")
        .withHint(
            "Such a row would make the rows after it late. If it is right, use ALTER STREAM "
                + relation.name()
                + " SET (max_future = 'off').");
  }

  private SqlException violation(
      SqlState state, String message, Batch rows, int row, Environment environment) {
    return new SqlException(state, message)
        .withDetail(
            "Failing row contains "
                + show(relation.fields(), rows, row, environment.formats())
                + ".");
  }
}
