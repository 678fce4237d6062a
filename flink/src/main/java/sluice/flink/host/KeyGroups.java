package sluice.flink.host;

import java.util.BitSet;
import org.apache.flink.runtime.state.KeyGroupRangeAssignment;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;

/**
 * Sluice puts rows into key groups itself, so that a batch can cross the shuffle whole. Flink sees
 * one key for each group: a number that its own hash sends there.
 */
final class KeyGroups {
  private static final long ODD_CONSTANT = 0x9e3779b97f4a7c15L;

  private final int[] keys;

  KeyGroups(int count) {
    keys = new int[count];
    BitSet found = new BitSet();
    for (int key = 0; found.nextClearBit(0) < count; key++) {
      int group = KeyGroupRangeAssignment.assignToKeyGroup(key, count);
      keys[group] = found.get(group) ? keys[group] : key;
      found.set(group);
    }
  }

  int flinkKey(int group) {
    return keys[group];
  }

  /** The group of an encoded key. Stored state rests on it, so it can never change. */
  int of(ByteWriter key) {
    ByteReader in = new ByteReader(key.array(), 0, key.size());
    long hash = 0;
    while (in.remaining() > 0) {
      hash = (hash ^ (in.remaining() >= Long.BYTES ? in.readLong() : in.readByte())) * ODD_CONSTANT;
      hash ^= hash >>> 32;
    }
    return (int) ((hash * ODD_CONSTANT >>> 32) * keys.length >>> 32);
  }

  /** The first group of one of some tasks. */
  int firstOf(int task, int tasks) {
    return KeyGroupRangeAssignment.computeKeyGroupRangeForOperatorIndex(keys.length, tasks, task)
        .getStartKeyGroup();
  }
}
