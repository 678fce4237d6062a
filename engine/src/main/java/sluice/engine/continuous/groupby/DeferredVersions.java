package sluice.engine.continuous.groupby;

import java.util.List;
import sluice.engine.aggregate.Overflow;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Partitioner;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.bytes.StateStore;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.RowCodec;
import sluice.values.type.Field;

/**
 * The groups whose next version waits for the end of the commit, because making one takes time in
 * proportion to the group's size. A version for each row of {@code array_agg} would be quadratic.
 *
 * <p>Each waits with its last version, which will have to be retracted. That is in state, under the
 * window's end and the group's key, so a commit makes the same versions however steps cut it.
 */
final class DeferredVersions {
  /** In the overflow, after the scopes of {@link Groups}. */
  private static final int SECTION = 3;

  private static final byte[] ALL = Keys.in(SECTION).toArray();

  private final Overflow overflow;
  private final OpenWindows windows;
  private final Versions out;
  private final BatchBuilder version;
  private final int keys;
  private boolean any;

  DeferredVersions(Overflow overflow, Node.GroupAggregate node, OpenWindows windows, Versions out) {
    this.overflow = overflow;
    this.windows = windows;
    this.out = out;
    version = new BatchBuilder(Field.types(node.fields()));
    keys = node.keys().size();
    any = !overflow.store().read(ALL, Keys.beyond(ALL), 1).isEmpty();
  }

  /** Whether some group may be waiting. */
  boolean isWaiting() {
    return any;
  }

  /** Whether the group that a row is about to change waits. A costly one starts to. */
  boolean defers(long end, Versions.Group group, Partitioner.Keyed rows, int row) {
    boolean costly = group.window.isCostly(group.id);
    if (!costly && !any) {
      return false;
    }
    byte[] key = Keys.join(Keys.join(ALL, end), rows.key(row));
    if (any && overflow.store().get(key) != null) {
      return true;
    }
    if (costly) {
      group.window.appendKey(group.id, version);
      boolean shown = group.window.appendResults(group.id, version, keys) == null;
      version.endRow();
      ByteWriter value = new ByteWriter().writeByte(shown ? 1 : 0);
      RowCodec.write(version.build(), 0, value);
      overflow.store().put(key, value.toArray());
      any = true;
    }
    return costly;
  }

  /** Makes the versions of a window that is about to be freed. */
  void release(long end, int position) {
    release(Keys.join(ALL, end), position);
  }

  void releaseAll(int position) {
    release(ALL, position);
    any = false;
  }

  /** A version may be large, so they are read one at a time. */
  private void release(byte[] prefix, int position) {
    byte[] from = prefix;
    while (any) {
      List<StateStore.Entry> next = overflow.store().read(from, Keys.beyond(prefix), 1);
      if (next.isEmpty()) {
        return;
      }
      byte[] key = next.get(0).key();
      replace(Keys.numberAt(key, ALL.length), new ByteReader(next.get(0).value()), position);
      overflow.store().delete(key);
      from = Keys.after(key);
    }
  }

  private void replace(long end, ByteReader stored, int position) {
    boolean shown = stored.readByte() == 1;
    RowCodec.read(stored, version, 0, version.width());
    version.endRow();
    Batch last = version.build();
    Groups window = windows.open(end);
    int[] id = new int[1];
    window.assign(last, 0, 1, id);
    Versions.Group group = new Versions.Group(window, id[0]);
    if (shown) {
      out.recall(group, last);
      out.emit(group, position, true);
    }
    if (group.isPresent()) {
      out.emit(group, position, false);
    }
    out.endChange();
  }
}
