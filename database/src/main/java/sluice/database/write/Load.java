package sluice.database.write;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.connectors.CopyOptions;
import sluice.connectors.Format;
import sluice.connectors.RawText;
import sluice.connectors.RecordOrigin;
import sluice.database.catalog.Catalog;
import sluice.database.request.Request;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.planner.continuous.ContinuousPlanner;
import sluice.values.catalog.Admission;
import sluice.values.catalog.Relation;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.Values;
import sluice.values.compile.Programs;
import sluice.values.error.SqlException;
import sluice.values.expression.Environment;
import sluice.values.expression.Failure;
import sluice.values.expression.Program;
import sluice.values.format.RowJson;
import sluice.values.plan.Expr;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * The database's side of {@code COPY ... FROM STDIN}: it takes decoded rows and, given a {@code
 * malformed} clause, the records that are not.
 */
public final class Load {
  private final Relation target;
  private final List<Field> fields;
  private final RowWriter writer;
  private final Request request;
  private final @Nullable Diversion diversion;
  private final BatchBuilder malformed =
      new BatchBuilder(Field.types(ContinuousPlanner.Malformed.FIELDS));
  private final List<Failure> causes = new ArrayList<>();
  private final @Nullable Charset originCharset;

  /** How many fields of a record come before its columns. In CSV, a {@link RecordOrigin} is one. */
  private final int leading;

  private long count;

  private record Diversion(Dataflow.Side clause, RowWriter table) {}

  public Load(
      Relation target,
      List<Integer> columns,
      Map<String, String> copyOptions,
      Dataflow.@Nullable Side clause,
      Catalog catalog,
      Request request) {
    this.target = target;
    this.request = request;
    List<Field> filled = columns.stream().map(target.fields()::get).toList();
    CopyOptions options = CopyOptions.forInput(copyOptions, filled);
    originCharset = options.origin();
    leading = originCharset != null && options.format() == Format.CSV ? 1 : 0;
    fields =
        Stream.concat(
                Collections.nCopies(leading, new Field("origin", SqlType.TEXT)).stream(),
                filled.stream())
            .toList();
    writer = new RowWriter(target, columns, request);
    diversion =
        clause == null
            ? null
            : new Diversion(
                clause,
                new RowWriter(
                    catalog.relation(clause.sink().relation()), clause.sink().columns(), request));
  }

  /** The columns that each record gives. */
  public List<Field> fields() {
    return fields;
  }

  public boolean divertsMalformed() {
    return diversion != null;
  }

  /** Stores the rows that break no constraint, and returns the others. */
  public List<Failure> add(Batch rows) {
    Program.Result result = writer.insert(rows.project(leading, rows.width()));
    count += result.passed().size();
    return result.failures();
  }

  /**
   * Diverts a record, given without its line end, or null if it has no bytes. Without a clause it
   * becomes a dead letter.
   */
  public void malformed(String position, byte @Nullable [] raw, SqlException cause) {
    if (originCharset == null || raw == null) {
      addMalformed(position, raw, UTF_8, cause);
    } else {
      RecordOrigin origin = RecordOrigin.decode(raw);
      addMalformed(
          origin.position(),
          origin.bytes(),
          originCharset,
          Objects.requireNonNullElse(origin.fault(), cause));
    }
  }

  private void addMalformed(
      String position, byte @Nullable [] raw, Charset charset, SqlException cause) {
    malformed.addRow(
        raw == null ? null : RawText.of(raw, charset),
        position,
        cause.state().code(),
        cause.explanation(),
        raw);
    causes.add(new Failure(causes.size(), cause));
    if (malformed.isFull()) {
      divert();
    }
  }

  /** Returns the number of rows stored in the target. */
  public long finish() {
    divert();
    return count;
  }

  private void divert() {
    Batch records = malformed.build();
    if (records.size() > 0) {
      writeLetters(records, diversion == null ? causes : store(records, diversion));
    }
    causes.clear();
  }

  /** Puts records into the clause's table, and returns those that it refuses. */
  private List<Failure> store(Batch records, Diversion diversion) {
    Batch extended = records;
    for (Dataflow.Added added : Dataflow.Added.values()) {
      extended =
          extended.with(
              Values.repeat(
                  added.type(SqlType.TIMESTAMP),
                  added == Dataflow.Added.TAG ? Dataflow.MALFORMED : null,
                  records.size()));
    }
    Environment environment = request.environment();
    Program.Result result =
        Programs.compile(Expr.TRUE, diversion.clause.select()).run(extended, environment);
    result =
        Admission.then(
            result,
            Programs.compile(Expr.TRUE, diversion.clause.sink().values())
                .run(result.output(), environment));
    return Admission.then(result, diversion.table.insert(result.output())).failures();
  }

  private void writeLetters(Batch records, List<Failure> failures) {
    if (failures.isEmpty()) {
      return;
    }
    Environment environment = request.environment();
    BatchBuilder letters = new BatchBuilder(Field.types(DeadLetters.STREAM.fields()));
    for (Failure refused : failures) {
      byte[] data =
          RowJson.of(
              ContinuousPlanner.Malformed.FIELDS, records, refused.row(), environment.formats());
      letters.addRow(
          null,
          target.name().toString(),
          Dataflow.MALFORMED,
          refused.error().state().code(),
          refused.error().explanation(),
          new String(data, UTF_8),
          environment.now(),
          List.of(target.id()));
    }
    RowWriter.whole(DeadLetters.STREAM, request).store(letters.build());
  }
}
