package sluice.engine.continuous.runtime;

import java.util.Arrays;
import java.util.List;
import sluice.engine.continuous.plan.Origin;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.BatchBuilder;
import sluice.values.column.RowCodec;

/** The stored form of a row that waits in state: its origin, then its values. */
public final class Waiting {
  private Waiting() {}

  public static byte[] encode(Chunk chunk, int row) {
    return encodeAfter(new ByteWriter(RowCodec.roomFor(chunk.rows(), row)), chunk, row);
  }

  /** Writes a row behind what its operator has written, and returns the whole. */
  public static byte[] encodeAfter(ByteWriter head, Chunk chunk, int row) {
    RowCodec.write(chunk.rows(), row, head.writeSigned(chunk.origin().code()));
    return head.toArray();
  }

  /** Counts a row that leaves state as filtered. */
  public static void filter(byte[] waiting, Ledger ledger) {
    long origin = new ByteReader(waiting).readSigned();
    ledger.hold(origin, -1);
    ledger.filter(Origin.of(origin, List.of()), 1);
  }

  /**
   * Starts an emitter's next row with one that leaves state, so that the ledger counts it wherever
   * it ends.
   */
  public static void release(byte[] waiting, int width, Ledger ledger, Emitter out) {
    ByteReader in = new ByteReader(waiting);
    long origin = in.readSigned();
    ledger.hold(origin, -1);
    RowCodec.read(in, out.from(origin).row(), 0, width);
  }

  /**
   * Starts an emitter's next row with one that stays counted as kept; the copy is counted under
   * {@code result}.
   */
  public static void show(byte[] waiting, int width, Emitter out) {
    show(new ByteReader(waiting), width, out);
  }

  public static void show(ByteReader in, int width, Emitter out) {
    RowCodec.read(in, out.from(Origin.uncounted(in.readSigned())).row(), 0, width);
  }

  /** Appends only the values. */
  public static void read(byte[] waiting, BatchBuilder into, int first, int width) {
    ByteReader in = new ByteReader(waiting);
    in.readSigned();
    RowCodec.read(in, into, first, width);
  }

  /** Whether a stored row has the same values as another, whatever their origins. */
  public static boolean sameValues(byte[] one, byte[] other) {
    ByteReader first = new ByteReader(one);
    ByteReader second = new ByteReader(other);
    first.readSigned();
    second.readSigned();
    return Arrays.equals(one, first.position(), one.length, other, second.position(), other.length);
  }
}
