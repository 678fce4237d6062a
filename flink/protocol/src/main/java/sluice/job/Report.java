package sluice.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.connectors.contract.Malformed;
import sluice.engine.continuous.runtime.Ledger;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.changelog.Changes;
import sluice.values.codec.BatchCodec;
import sluice.values.column.Batch;
import sluice.values.column.LongColumn;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** A message of a job on its return topic. Its first byte says which kind it is. */
public sealed interface Report {
  byte[] encode();

  static Report decode(byte[] message) {
    ByteReader in = new ByteReader(message);
    int kind = in.readByte();
    return switch (kind) {
      case Rows.KIND -> Rows.read(in);
      case Counts.KIND -> Counts.read(in);
      case Reading.KIND ->
          new Reading(in.readVarInt(), Sender.read(in), in.readSigned(), in.readVarLong());
      case Reject.KIND -> Reject.read(in);
      default ->
          throw new SqlException(
              SqlState.DATA_CORRUPTED, "the return topic holds a message that no job wrote");
    };
  }

  /** A batch for a relation, as {@link sluice.engine.continuous.runtime.Host#write} takes it. */
  record Rows(long relation, Sender sender, boolean updates, Changes changes) implements Report {
    private static final int KIND = 1;

    /** Marks travel as further columns. */
    @Override
    public byte[] encode() {
      Batch rows = changes.rows();
      ByteWriter tail = new ByteWriter().writeVarLong(relation);
      sender.write(tail).writeByte(updates ? 1 : 0).writeSigned(changes.closing());
      for (long[] marks : Arrays.asList(changes.marks(), changes.partitionMarks())) {
        tail.writeByte(marks == null ? 0 : 1);
        rows = marks == null ? rows : rows.with(new LongColumn(marks, rows.size(), null));
      }
      writeOptional(changes.flags(), tail);
      return BatchCodec.encode(KIND, rows, tail);
    }

    private static Rows read(ByteReader in) {
      Batch all = new BatchCodec(in).all();
      long relation = in.readVarLong();
      Sender sender = Sender.read(in);
      boolean updates = in.readByte() == 1;
      long closing = in.readSigned();
      int marks = in.readByte();
      int partitionMarks = in.readByte();
      int width = all.width() - marks - partitionMarks;
      return new Rows(
          relation,
          sender,
          updates,
          new Changes(
              all.project(0, width),
              readOptional(in),
              marks == 0 ? null : all.longs(width).values(),
              partitionMarks == 0 ? null : all.longs(width + marks).values(),
              closing));
    }
  }

  /** What a part of the job has counted since its last such report, up to a checkpoint. */
  record Counts(long checkpoint, int inputs, Ledger ledger) implements Report {
    private static final int KIND = 2;

    @Override
    public byte[] encode() {
      ByteWriter out =
          new ByteWriter().writeByte(KIND).writeVarLong(checkpoint).writeVarLong(inputs);
      ledger.write(out);
      return out.toArray();
    }

    private static Counts read(ByteReader in) {
      long checkpoint = in.readVarLong();
      int inputs = in.readVarInt();
      return new Counts(checkpoint, inputs, Ledger.read(inputs, in));
    }
  }

  /** Where one reader of an input stands; the lag is the offsets that it has left to read. */
  record Reading(int input, Sender sender, long watermark, long lag) implements Report {
    private static final int KIND = 3;

    @Override
    public byte[] encode() {
      ByteWriter out = new ByteWriter().writeByte(KIND).writeVarLong(input);
      return sender.write(out).writeSigned(watermark).writeVarLong(lag).toArray();
    }
  }

  /** A message that made no row, of a stream that the server does not read itself. */
  record Reject(long stream, String topicId, Malformed message) implements Report {
    private static final int KIND = 4;

    @Override
    public byte[] encode() {
      ByteWriter out = new ByteWriter().writeByte(KIND).writeVarLong(stream);
      Stream.of(
              topicId,
              message.position(),
              message.error().state().name(),
              message.error().explanation())
          .forEach(text -> out.writeSized(text.getBytes(UTF_8)));
      writeOptional(message.raw(), out);
      return out.toArray();
    }

    private static Reject read(ByteReader in) {
      long stream = in.readVarLong();
      String topicId = readText(in);
      String position = readText(in);
      SqlException error = new SqlException(SqlState.valueOf(readText(in)), readText(in));
      return new Reject(stream, topicId, new Malformed(position, readOptional(in), error));
    }

    private static String readText(ByteReader in) {
      return new String(in.readSized(), UTF_8);
    }
  }

  static void writeOptional(byte @Nullable [] bytes, ByteWriter out) {
    if (bytes == null) {
      out.writeByte(0);
    } else {
      out.writeByte(1).writeSized(bytes);
    }
  }

  static byte @Nullable [] readOptional(ByteReader in) {
    return in.readByte() == 0 ? null : in.readSized();
  }
}
