package sluice.flink.host;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.engine.continuous.plan.Origin;
import sluice.engine.continuous.runtime.Chunk;
import sluice.job.Sender;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.codec.BatchCodec;
import sluice.values.column.Batch;
import sluice.values.column.LongColumn;
import sluice.values.column.Selection;
import sluice.values.stored.RecordJson;

/**
 * A batch on its way to one key group, with the watermarks that its rows met at their sender.
 *
 * @param chunk null if only the watermark moves. Its sources are in the order of its rows.
 * @param fresh whether the rows come straight from a batch of their input
 * @param marks the watermark at each position from 1 on, and then the closing one
 * @param judging as {@link Changes#partitionMarks}, by position
 */
public record Shipment(
    int group,
    int edge,
    Sender sender,
    @Nullable Chunk chunk,
    boolean fresh,
    long[] marks,
    long @Nullable [] judging) {
  private static final int HAS_ROWS = 1;
  private static final int FRESH = 2;
  private static final int HAS_SOURCES = 4;
  private static final int HAS_RETRACTIONS = 8;
  private static final int HAS_JUDGING = 16;

  /** The key by which Flink sends an encoded shipment on. */
  public static int flinkKey(byte[] encoded) {
    return new ByteReader(encoded, encoded.length - Integer.BYTES, encoded.length).readInt();
  }

  /** Writes and reads shipments. It remembers the few shapes that their origins have. */
  static final class Codec {
    private final Map<Origin, byte[]> written = new HashMap<>();
    private final Map<ByteBuffer, Origin> read = new HashMap<>();

    /** The columns are the rows', the sources' if they are others, and the positions. */
    byte[] encode(Shipment shipment, int flinkKey) {
      long[] marks = shipment.marks;
      ByteWriter tail = new ByteWriter(256 + 3 * marks.length);
      shipment.sender.write(tail.writeVarLong(shipment.group).writeVarLong(shipment.edge));
      writeMarks(marks, tail);
      Chunk chunk = shipment.chunk;
      if (chunk == null) {
        return BatchCodec.encode(0, new Batch(0), tail.writeInt(flinkKey));
      }
      int parts = HAS_ROWS | (shipment.fresh ? FRESH : 0);
      tail.writeVarLong(chunk.rows().width())
          .writeSized(written.computeIfAbsent(chunk.origin(), RecordJson::write));
      Batch all = chunk.rows();
      if (chunk.sources() != all) {
        parts |= HAS_SOURCES;
        all = all.with(chunk.sources());
      }
      if (chunk.retractions() != null) {
        parts |= HAS_RETRACTIONS;
        tail.writeSized(chunk.retractions().toByteArray());
      }
      if (shipment.judging != null) {
        parts |= HAS_JUDGING;
        writeMarks(shipment.judging, tail);
      }
      long[] skipped = new long[chunk.size()];
      Arrays.setAll(skipped, row -> chunk.position(row) - row);
      return BatchCodec.encode(
          parts, all.with(new LongColumn(skipped, skipped.length, null)), tail.writeInt(flinkKey));
    }

    Shipment decode(byte[] encoded) {
      ByteReader in = new ByteReader(encoded);
      int parts = in.readByte();
      Batch all = new BatchCodec(in).all();
      int group = in.readVarInt();
      int edge = in.readVarInt();
      Sender sender = Sender.read(in);
      long[] marks = readMarks(in);
      if ((parts & HAS_ROWS) == 0) {
        return new Shipment(group, edge, sender, null, false, marks, null);
      }
      Batch rows = all.project(0, in.readVarInt());
      Origin origin =
          read.computeIfAbsent(
              ByteBuffer.wrap(in.readSized()), json -> RecordJson.read(json.array(), Origin.class));
      long[] skipped = all.longs(all.width() - 1).values();
      int[] positions = new int[rows.size()];
      Arrays.setAll(positions, row -> (int) skipped[row] + row);
      Chunk chunk =
          new Chunk(
              rows,
              positions,
              (parts & HAS_RETRACTIONS) == 0 ? null : BitSet.valueOf(in.readSized()),
              origin,
              (parts & HAS_SOURCES) == 0 ? rows : all.project(rows.width(), all.width() - 1),
              Selection.all(rows.size()).rows());
      return new Shipment(
          group,
          edge,
          sender,
          chunk,
          (parts & FRESH) != 0,
          marks,
          (parts & HAS_JUDGING) == 0 ? null : readMarks(in));
    }

    private static void writeMarks(long[] marks, ByteWriter out) {
      out.writeVarLong(marks.length);
      long before = 0;
      for (long mark : marks) {
        out.writeSigned(mark - before);
        before = mark;
      }
    }

    private static long[] readMarks(ByteReader in) {
      long[] marks = new long[in.readVarInt()];
      long mark = 0;
      for (int i = 0; i < marks.length; i++) {
        mark += in.readSigned();
        marks[i] = mark;
      }
      return marks;
    }
  }
}
