package sluice.engine.plain;

import java.util.Arrays;
import java.util.List;
import sluice.values.column.Batch;
import sluice.values.column.Column;
import sluice.values.hash.GroupTable;

/**
 * Rows held by key. The rows of one key lie side by side in {@link #row}, from {@link #start} up to
 * {@link #end}. Without keys all rows are in one group.
 */
final class RowIndex {
  static final int BYTES_PER_ROW = 12;

  private static final int CHECK_ROWS = 1 << 16;

  private final Batch columns;
  private final GroupTable table;
  private final List<Integer> strict;
  private final int[] starts;
  private final int[] rows;

  /**
   * Indexes the first {@code order.length} rows of a side's batch.
   *
   * @param order the order that the rows of each key are to have
   */
  RowIndex(JoinSide side, Batch all, int[] order, Memory.Share share, Scope scope) {
    columns = side.columns(all);
    strict = side.strict();
    table = new GroupTable(side.keyTypes());
    Batch keys = side.keys(all);
    int[] groups = new int[order.length];
    long held = share.bytes();
    for (int from = 0; from < groups.length; from += CHECK_ROWS) {
      scope.checkCancelled();
      table.assign(keys, from, Math.min(groups.length, from + CHECK_ROWS), groups);
      share.resize(held + table.bytes());
    }
    dropNulls(keys, groups);
    starts = new int[table.size() + 1];
    for (int group : groups) {
      if (group != GroupTable.ABSENT) {
        starts[group]++;
      }
    }
    for (int group = 1; group < starts.length; group++) {
      starts[group] += starts[group - 1];
    }
    rows = new int[starts[table.size()]];
    for (int i = order.length - 1; i >= 0; i--) {
      int group = groups[order[i]];
      if (group != GroupTable.ABSENT) {
        rows[--starts[group]] = order[i];
      }
    }
  }

  Batch columns() {
    return columns;
  }

  /** The group for each row of keys, or {@link GroupTable#ABSENT}. */
  int[] find(Batch keys) {
    int[] groups = new int[keys.size()];
    table.find(keys, 0, keys.size(), groups);
    dropNulls(keys, groups);
    return groups;
  }

  int start(int group) {
    return group == GroupTable.ABSENT ? 0 : starts[group];
  }

  int end(int group) {
    return group == GroupTable.ABSENT ? 0 : starts[group + 1];
  }

  int row(int place) {
    return rows[place];
  }

  /** The rows from one place up to another. */
  Batch rows(int from, int to) {
    // With one group, and no row left out, the places are the rows.
    boolean all = table.size() == 1 && to - from == columns.size();
    return all ? columns : columns.gather(Arrays.copyOfRange(rows, from, to), to - from);
  }

  private void dropNulls(Batch keys, int[] groups) {
    for (int key : strict) {
      Column column = keys.column(key);
      for (int row = 0; column.nulls() != null && row < groups.length; row++) {
        if (column.isNull(row)) {
          groups[row] = GroupTable.ABSENT;
        }
      }
    }
  }
}
