package sluice.database.run;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.QueryDefinition;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.runtime.Ledger;
import sluice.storage.Commit;
import sluice.storage.LogTail;
import sluice.storage.Reader;
import sluice.storage.RecordKind;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.plan.Plan;

/**
 * How far a query has come. It is committed with each step.
 *
 * @param started whether it has taken its first step
 * @param sequence the last number given to a row in state
 * @param due the watermark that the earliest window or timer waits for, or the greatest number
 */
public record Progress(
    boolean started, long sequence, long due, List<Position> inputs, Ledger ledger) {

  /**
   * How far an input has been read.
   *
   * @param backfill the next entry of its backfill log, or {@link #BACKFILLED}
   */
  public record Position(long backfill, LogTail.Place next, long watermark) {
    public static final long BACKFILLED = -1;
  }

  /** The progress of a query that has yet to start. */
  public static Progress from(List<Position> inputs) {
    return new Progress(false, 0, Long.MAX_VALUE, inputs, new Ledger(inputs.size()));
  }

  /** A query's progress, or null if the reader does not have the query. */
  public static @Nullable Progress read(Reader reader, long query) {
    byte[] stored = reader.record(RecordKind.PROGRESS, query);
    if (stored == null) {
      return null;
    }
    ByteReader in = new ByteReader(stored);
    boolean started = in.readByte() == 1;
    long sequence = in.readVarLong();
    long due = in.readSigned();
    List<Position> inputs = new ArrayList<>();
    for (int count = in.readVarInt(); count > 0; count--) {
      inputs.add(
          new Position(
              in.readSigned(),
              new LogTail.Place(in.readVarLong(), in.readVarLong()),
              in.readSigned()));
    }
    return new Progress(started, sequence, due, inputs, Ledger.read(inputs.size(), in));
  }

  /**
   * The first entry of a log that a query has yet to read; the greatest number if it does not read
   * that log.
   */
  public static long firstUnread(Reader reader, QueryDefinition query, long log) {
    long first = Long.MAX_VALUE;
    List<Dataflow.Input> inputs = query.onFlink() ? List.of() : query.plan().inputs();
    for (int i = 0; i < inputs.size(); i++) {
      if (inputs.get(i).rows() instanceof Plan.Scan scan && scan.relation() == log) {
        first =
            Math.min(
                first, requireNonNull(read(reader, query.id())).inputs().get(i).next().entry());
      }
    }
    return first;
  }

  public void write(Commit commit, long query) {
    ByteWriter out =
        new ByteWriter()
            .writeByte(started ? 1 : 0)
            .writeVarLong(sequence)
            .writeSigned(due)
            .writeVarLong(inputs.size());
    for (Position input : inputs) {
      out.writeSigned(input.backfill)
          .writeVarLong(input.next.entry())
          .writeVarLong(input.next.offset())
          .writeSigned(input.watermark);
    }
    ledger.write(out);
    commit.put(RecordKind.PROGRESS, query, out.toArray());
  }
}
