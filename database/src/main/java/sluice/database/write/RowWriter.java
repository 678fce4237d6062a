package sluice.database.write;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import sluice.database.catalog.Catalog;
import sluice.database.request.Request;
import sluice.database.transaction.LockedRow;
import sluice.database.transaction.Transaction;
import sluice.engine.continuous.runtime.DeadLetters;
import sluice.storage.TableCodec;
import sluice.values.catalog.Admission;
import sluice.values.catalog.Relation;
import sluice.values.column.Batch;
import sluice.values.column.Selection;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Failure;
import sluice.values.expression.Program;

/** Puts a client's rows into one relation, under its constraints. */
public final class RowWriter {
  private final Relation relation;
  private final Admission admission;
  private final TableCodec codec;
  private final Request request;

  /** The values that it is given are for these columns. */
  public RowWriter(Relation relation, List<Integer> columns, Request request) {
    this.relation = relation;
    admission = new Admission(relation, columns);
    this.request = request;
    codec = new TableCodec(relation);
  }

  /** A writer of whole rows. */
  public static RowWriter whole(Relation relation, Request request) {
    return new RowWriter(
        relation, IntStream.range(0, relation.columns().size()).boxed().toList(), request);
  }

  /** The relation as it is now, if clients may write it. */
  public static Relation writable(Relation bound, Catalog catalog) {
    Relation relation = alterable(bound, catalog);
    if (relation.hasConnector()) {
      throw relation.refuseWriter();
    }
    return relation;
  }

  /** The relation as it is now, if clients may empty it or add a column. */
  public static Relation alterable(Relation bound, Catalog catalog) {
    Relation relation = catalog.find(bound.id());
    if (relation == null) {
      throw new SqlException(
          SqlState.UNDEFINED_TABLE, "relation \"" + bound.name() + "\" does not exist");
    }
    if (relation.owner() != 0 || relation.id() == DeadLetters.STREAM.id()) {
      String writer =
          catalog
              .query(relation.owner())
              .map(query -> "query \"" + query.name() + "\"")
              .orElse("Sluice");
      throw new SqlException(SqlState.WRONG_OBJECT_TYPE, "cannot change " + relation.describe())
          .withDetail("Only " + writer + " writes it.");
    }
    return relation;
  }

  TableCodec codec() {
    return codec;
  }

  /** The whole rows for the values that break no constraint. Nothing is written. */
  Program.Result admit(Batch values) {
    return admission.admit(values, request.environment());
  }

  /** As {@link #admit(Batch)}, on the output of an earlier stage, in parts that fit in memory. */
  void admit(Program.Result values, Consumer<Program.Result> visitor) {
    admission.admitInParts(values, request.environment(), visitor);
  }

  /** Adds the rows that break no constraint and repeat no key. */
  public Program.Result insert(Batch values) {
    Program.Result admitted = admit(values);
    return Admission.then(admitted, Admission.without(admitted.output(), store(admitted.output())));
  }

  /** Adds whole rows that have been admitted, and returns those whose key is in use. */
  public List<Failure> store(Batch rows) {
    Transaction transaction = request.transaction();
    if (relation.isStream()) {
      transaction.append(relation, rows);
      return List.of();
    }
    List<Failure> failures = new ArrayList<>();
    for (int row = 0; row < rows.size(); row++) {
      if (!codec.hasKey()) {
        transaction.insert(relation, TableCodec.encode(rows, row));
      } else if (insertIfAbsent(codec.primaryKey(rows, row), rows, row).stored() != null) {
        failures.add(new Failure(row, codec.duplicate(rows, row, request.environment().formats())));
      }
    }
    return failures;
  }

  /** Locks a key, and adds a row under it unless it has one. */
  LockedRow insertIfAbsent(byte[] key, Batch rows, int row) {
    LockedRow locked = request.transaction().lock(relation.id(), key, request.environment());
    if (locked.stored() == null) {
      request.transaction().write(relation, locked, TableCodec.encode(rows, row));
    }
    return locked;
  }

  /**
   * Replaces locked rows. A row whose primary key changes moves, once all the others have made
   * room.
   */
  void replace(List<LockedRow> old, Batch rows) {
    Selection moved =
        Selection.all(rows.size())
            .filter(
                row -> {
                  boolean moves =
                      codec.hasKey()
                          && !Arrays.equals(old.get(row).key(), codec.primaryKey(rows, row));
                  request
                      .transaction()
                      .write(relation, old.get(row), moves ? null : TableCodec.encode(rows, row));
                  return moves;
                });
    Admission.without(rows.select(moved), store(rows.select(moved))).orThrow();
  }
}
