package sluice.database.write;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.Catalog;
import sluice.database.read.ReadView;
import sluice.database.read.Reads;
import sluice.database.request.Outcome;
import sluice.database.request.Request;
import sluice.database.transaction.LockedRow;
import sluice.database.transaction.PendingRows;
import sluice.planner.statement.Statement;
import sluice.storage.TableCodec;
import sluice.values.Lists;
import sluice.values.catalog.Admission;
import sluice.values.catalog.Relation;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.BatchSource;
import sluice.values.column.Selection;
import sluice.values.column.Values;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;
import sluice.values.plan.Plans;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/** Runs {@code INSERT}, {@code UPDATE} and {@code DELETE}. */
public final class Writes {
  private final Statement.Write statement;
  private final Relation target;
  private final Request request;
  private final ReadView view;
  private final Environment environment;
  private final ReturnedRows returned;

  /** How many rows of the target the transaction had written before this statement. */
  private final int start;

  private long count;

  private Writes(Statement.Write statement, Request request, ReadView view) {
    this.statement = statement;
    this.request = request;
    this.view = view;
    target = statement.target();
    environment = view.withSubqueries();
    returned = new ReturnedRows(request.transaction().newScratch());
    PendingRows pending = request.transaction().pending(target.id());
    start = pending == null ? 0 : pending.moment();
  }

  public static Outcome execute(
      Statement.Write statement, Request request, Catalog catalog, Reads reads) {
    if (!RowWriter.writable(statement.target(), catalog)
        .columns()
        .equals(statement.target().columns())) {
      throw new SqlException(
              SqlState.SERIALIZATION_FAILURE,
              statement.target().describe() + " was altered while the statement was being planned")
          .withHint("Run it again.");
    }
    Plan rows =
        statement instanceof Statement.Insert insert ? insert.source() : candidates(statement);
    Set<Long> read = new HashSet<>(Plans.relations(rows));
    expressions(statement)
        .forEach(expression -> Plans.walk(expression, node -> read.addAll(Plans.relations(node))));
    try (ReadView view = reads.open(read, request.transaction(), request.environment())) {
      return new Writes(statement, request, view).run(rows);
    }
  }

  /** The columns of {@code RETURNING}, or null without it. */
  public static @Nullable List<Field> fields(Statement.Write statement) {
    return statement.returning().isEmpty()
        ? null
        : statement.returning().stream()
            .map(output -> new Field(output.name(), output.value().type()))
            .toList();
  }

  /**
   * The rows that an update or a delete finds: the target's columns, those of the other tables, and
   * the row's key.
   */
  public static Plan candidates(Statement.Write statement) {
    Relation table = statement.target();
    int width = table.columns().size();
    Plan rows =
        new Plan.Scan(
            table.id(),
            table.name().name(),
            Lists.concat(IntStream.range(0, width).boxed().toList(), List.of(ReadView.ROW_KEY)),
            Lists.concat(table.fields(), List.of(new Field("_key", SqlType.BYTEA))),
            List.of());
    Plan others =
        statement instanceof Statement.Update update
            ? update.others()
            : ((Statement.Delete) statement).others();
    if (others != null) {
      rows = new Plan.Join(rows, others, Plan.JoinKind.INNER, Expr.TRUE, false);
    }
    List<Expr> columns = new ArrayList<>(Exprs.columns(rows.fields()));
    columns.add(columns.remove(width));
    return new Plan.Project(
        new Plan.Filter(rows, Exprs.substitute(condition(statement), columns)),
        columns,
        Collections.nCopies(columns.size(), "?column?"));
  }

  private static Expr condition(Statement.Write statement) {
    return statement instanceof Statement.Update update
        ? update.condition()
        : ((Statement.Delete) statement).condition();
  }

  private static List<Expr> expressions(Statement.Write statement) {
    List<Expr> all =
        new ArrayList<>(statement.returning().stream().map(Statement.Output::value).toList());
    if (statement instanceof Statement.Update update) {
      update.assignments().forEach(assignment -> all.add(assignment.value()));
    }
    if (statement instanceof Statement.Insert insert && insert.onConflict() != null) {
      insert.onConflict().assignments().forEach(assignment -> all.add(assignment.value()));
      all.add(insert.onConflict().condition());
    }
    return all;
  }

  private Outcome run(Plan plan) {
    RowWriter writer =
        statement instanceof Statement.Insert insert
            ? new RowWriter(target, insert.columns(), request)
            : RowWriter.whole(target, request);
    try (BatchSource source = view.run(plan)) {
      for (Batch rows = source.next(); rows != null; rows = source.next()) {
        environment.checkCancelled();
        if (!(statement instanceof Statement.Insert insert)) {
          change(rows, writer);
        } else {
          writer.admit(
              Admission.without(rows, List.of()),
              admitted -> insert(admitted.orThrow(), insert.onConflict(), writer));
        }
      }
    } catch (RuntimeException | Error failure) {
      returned.close();
      throw failure;
    }
    String verb =
        statement instanceof Statement.Insert
            ? "INSERT 0 "
            : statement instanceof Statement.Update ? "UPDATE " : "DELETE ";
    return new Outcome(
        verb + count, fields(statement), statement.returning().isEmpty() ? null : returned);
  }

  private void insert(Batch rows, Statement.@Nullable OnConflict conflict, RowWriter writer) {
    if (conflict == null || !writer.codec().hasKey()) {
      done(Admission.without(rows, writer.store(rows)).orThrow());
    } else {
      upsert(rows, conflict, writer);
    }
  }

  private void upsert(Batch rows, Statement.OnConflict conflict, RowWriter writer) {
    RowWriter updater = RowWriter.whole(target, request);
    Program update = Programs.compile(conflict.condition(), newValues(conflict.assignments()));
    BatchBuilder written = writer.codec().newBuilder();
    for (int row = 0; row < rows.size(); row++) {
      byte[] key = writer.codec().primaryKey(rows, row);
      LockedRow locked = writer.insertIfAbsent(key, rows, row);
      byte[] existing = locked.stored();
      Batch result = existing == null ? rows.slice(row, row + 1) : new Batch(0);
      if (existing != null && !conflict.assignments().isEmpty()) {
        if (hasWritten(key)) {
          throw new SqlException(
                  SqlState.CARDINALITY_VIOLATION,
                  "ON CONFLICT DO UPDATE command cannot affect row a second time")
              .withHint(
                  "Ensure that no rows proposed for insertion within the same command have duplicate constrained values.");
        }
        BatchBuilder stored = writer.codec().newBuilder();
        writer.codec().decode(existing, stored);
        result =
            updater
                .admit(
                    update
                        .run(stored.build().with(rows.slice(row, row + 1)), environment)
                        .orThrow())
                .orThrow();
        updater.replace(List.of(locked), result);
      }
      if (result.size() > 0) {
        written.copy(result, 0, 0);
        written.endRow();
      }
      if (written.isFull()) {
        done(written.build());
      }
    }
    done(written.build());
  }

  /**
   * Locks each row, and takes it as it is then. One that another transaction has changed since the
   * snapshot must meet the condition again.
   */
  private void change(Batch found, RowWriter writer) {
    int width = target.columns().size();
    Batch seen = found.project(0, width);
    boolean joined = found.width() > width + 1;
    List<LockedRow> keys = new ArrayList<>();
    Set<ByteBuffer> met = new HashSet<>();
    BitSet changed = new BitSet();
    BatchBuilder latest = writer.codec().newBuilder();
    Selection present =
        Selection.all(found.size())
            .filter(
                row -> {
                  byte[] key =
                      (byte[])
                          requireNonNull(
                              Values.get(SqlType.BYTEA, found.column(found.width() - 1), row));
                  // A row that joins several others changes once.
                  if (joined && (!met.add(ByteBuffer.wrap(key)) || hasWritten(key))) {
                    return false;
                  }
                  LockedRow locked = request.transaction().lock(target.id(), key, environment);
                  byte[] stored = locked.stored();
                  if (stored != null) {
                    changed.set(keys.size(), !Arrays.equals(stored, TableCodec.encode(seen, row)));
                    keys.add(locked);
                    writer.codec().decode(stored, latest);
                  }
                  return stored != null;
                });
    Batch rows = latest.build().with(found.project(width, found.width() - 1).select(present));
    Selection chosen = Selection.all(rows.size());
    if (!changed.isEmpty()) {
      Selection again = chosen.filter(changed::get);
      Program.Result still =
          Programs.compile(condition(statement), List.of()).run(rows, again, environment);
      still.orThrow();
      chosen = chosen.minus(again.minus(still.passed()));
    }
    apply(
        rows.select(chosen),
        Arrays.stream(chosen.rows(), 0, chosen.size()).mapToObj(keys::get).toList(),
        writer);
  }

  private boolean hasWritten(byte[] key) {
    PendingRows pending = request.transaction().pending(target.id());
    return pending != null && pending.wroteSince(key, start);
  }

  private void apply(Batch rows, List<LockedRow> locked, RowWriter writer) {
    if (!(statement instanceof Statement.Update update)) {
      locked.forEach(row -> request.transaction().write(target, row, null));
      done(rows);
      return;
    }
    Programs.compile(Expr.TRUE, newValues(update.assignments()))
        .runInParts(
            rows,
            environment,
            (part, values) -> {
              values.orThrow();
              writer.admit(
                  values,
                  admitted -> {
                    Batch updated = admitted.orThrow();
                    Selection done = admitted.passed();
                    writer.replace(
                        Arrays.stream(done.rows(), 0, done.size()).mapToObj(locked::get).toList(),
                        updated);
                    done(updated.with(rows.project(updated.width(), rows.width()).select(done)));
                  });
            });
  }

  private List<Expr> newValues(List<Statement.Assignment> assignments) {
    List<Expr> values = new ArrayList<>(Exprs.columns(target.fields()));
    assignments.forEach(assignment -> values.set(assignment.column(), assignment.value()));
    return values;
  }

  private void done(Batch rows) {
    count += rows.size();
    if (!statement.returning().isEmpty()) {
      Programs.compile(
              Expr.TRUE, statement.returning().stream().map(Statement.Output::value).toList())
          .runInParts(rows, environment, (part, result) -> returned.add(result.orThrow()));
    }
  }
}
