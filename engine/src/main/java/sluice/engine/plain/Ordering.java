package sluice.engine.plain;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Where sorted rows divide into partitions, and those into groups of <em>peers</em>, which tie in
 * the order. Peer groups are numbered through all partitions.
 */
final class Ordering {
  private final int[] partitions;
  private final int[] partitionStarts;
  private final int[] peers;
  private final int[] peerStarts;

  /** The tests say whether a row other than the first starts a partition, or a peer group. */
  Ordering(int size, IntPredicate startsPartition, IntPredicate startsPeers) {
    partitions = new int[size];
    peers = new int[size];
    partitionStarts = divide(partitions, startsPartition);
    peerStarts = divide(peers, startsPeers);
  }

  int size() {
    return peers.length;
  }

  int partitionStart(int row) {
    return partitionStarts[partitions[row]];
  }

  int partitionEnd(int row) {
    return partitionStarts[partitions[row] + 1];
  }

  int peerGroup(int row) {
    return peers[row];
  }

  /** The first row of the peer group so many after the row's own, kept within the partition. */
  int peersStart(int row, long groupsLater) {
    long group = Math.max(0, Math.min(peerStarts.length - 1, peers[row] + groupsLater));
    return inPartition(row, peerStarts[(int) group]);
  }

  /** The nearest place to the given one in the row's partition, or just behind it. */
  int inPartition(int row, long place) {
    return (int) Math.max(partitionStart(row), Math.min(partitionEnd(row), place));
  }

  private static int[] divide(int[] numbers, IntPredicate starts) {
    int[] firstRows =
        IntStream.rangeClosed(0, numbers.length)
            .filter(row -> row == 0 || row == numbers.length || starts.test(row))
            .toArray();
    for (int number = 0; number + 1 < firstRows.length; number++) {
      Arrays.fill(numbers, firstRows[number], firstRows[number + 1], number);
    }
    return firstRows;
  }
}
