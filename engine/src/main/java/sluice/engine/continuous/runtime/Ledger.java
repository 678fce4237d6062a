package sluice.engine.continuous.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Origin;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;

/** A query's count of rows by input and outcome. It is committed with the rows that it counts. */
public final class Ledger {

  private final long[] read;

  /** Indexed by input plus one, so that {@link Dataflow#RESULT} has a place. */
  private final long[] kept;

  private final long[] filtered;
  private final Map<Line, Long> diverted = new LinkedHashMap<>();

  /** The rows of one input that one tag sent to one table. */
  public record Line(int input, String tag, String destination, boolean copied) {}

  public Ledger(int inputs) {
    read = new long[inputs];
    kept = new long[inputs + 1];
    filtered = new long[inputs + 1];
  }

  public long read(int input) {
    return read[input];
  }

  public long kept(int input) {
    return kept[input + 1];
  }

  public long filtered(int input) {
    return filtered[input + 1];
  }

  public Map<Line, Long> diverted() {
    return Collections.unmodifiableMap(diverted);
  }

  /** Counts rows that go into an operator's state, or into its results. */
  public void absorb(Chunk chunk) {
    hold(chunk.origin().code(), chunk.newRows());
  }

  /**
   * Counts rows of an {@link Origin#code} that start to wait in state or, with a negative number,
   * leave it.
   */
  public void hold(long origin, int rows) {
    if (origin >= 0) {
      kept[(int) origin + 1] += rows;
    }
  }

  /** Counts rows that reached the target. */
  void deliver(Chunk chunk) {
    kept[account(chunk.origin()) + 1] += chunk.newRows();
  }

  public void filter(Origin origin, int rows) {
    filtered[account(origin) + 1] += rows;
  }

  void divert(Origin origin, String tag, String destination, boolean copied, int rows) {
    diverted.merge(new Line(account(origin), tag, destination, copied), (long) rows, Long::sum);
  }

  public void addRead(int input, int rows) {
    read[input] += rows;
  }

  /** Moves here the rows that an operator has kept or filtered on another thread. */
  public void takeOver(Ledger other) {
    for (int i = 0; i < kept.length; i++) {
      kept[i] += other.kept[i];
      filtered[i] += other.filtered[i];
    }
    Arrays.fill(other.kept, 0);
    Arrays.fill(other.filtered, 0);
  }

  /**
   * Counts rows that move between Flink tasks: with a sign of 1 as read by the receiver, and with
   * -1 as not read by the sender.
   */
  public void transfer(Chunk rows, int sign) {
    if (rows.origin().counted()) {
      addRead(rows.origin().input(), sign * rows.newRows());
    }
  }

  /** Adds these counts to another ledger's, and starts again from zero. Returns whether any was. */
  public boolean moveTo(Ledger total) {
    boolean any = diverted.values().stream().anyMatch(rows -> rows != 0);
    diverted.forEach((line, rows) -> total.diverted.merge(line, rows, Long::sum));
    diverted.clear();
    return any | move(read, total.read) | move(kept, total.kept) | move(filtered, total.filtered);
  }

  private static boolean move(long[] counts, long[] totals) {
    boolean any = Arrays.stream(counts).anyMatch(rows -> rows != 0);
    Arrays.setAll(totals, i -> totals[i] + counts[i]);
    Arrays.fill(counts, 0);
    return any;
  }

  /** Fails if an operator has lost a row or counted one twice. */
  public void check() {
    long[] balance = new long[read.length];
    Arrays.setAll(balance, input -> read[input] - kept(input) - filtered(input));
    diverted.forEach(
        (line, rows) -> {
          if (line.input != Dataflow.RESULT && !line.copied) {
            balance[line.input] -= rows;
          }
        });
    if (Arrays.stream(balance).anyMatch(rows -> rows != 0)) {
      throw new IllegalStateException(
          "the ledger does not add up: rows without an outcome, by input: "
              + Arrays.toString(balance));
    }
  }

  public void write(ByteWriter out) {
    for (long[] counts : List.of(read, kept, filtered)) {
      Arrays.stream(counts).forEach(out::writeVarLong);
    }
    out.writeVarLong(diverted.size());
    diverted.forEach(
        (line, rows) ->
            out.writeSigned(line.input)
                .writeSized(line.tag.getBytes(UTF_8))
                .writeSized(line.destination.getBytes(UTF_8))
                .writeByte(line.copied ? 1 : 0)
                .writeVarLong(rows));
  }

  public static Ledger read(int inputs, ByteReader in) {
    Ledger ledger = new Ledger(inputs);
    for (long[] counts : List.of(ledger.read, ledger.kept, ledger.filtered)) {
      Arrays.setAll(counts, i -> in.readVarLong());
    }
    for (int lines = in.readVarInt(); lines > 0; lines--) {
      Line line =
          new Line(
              (int) in.readSigned(),
              new String(in.readSized(), UTF_8),
              new String(in.readSized(), UTF_8),
              in.readByte() == 1);
      ledger.diverted.put(line, in.readVarLong());
    }
    return ledger;
  }

  private static int account(Origin origin) {
    return origin.counted() ? origin.input() : Dataflow.RESULT;
  }
}
