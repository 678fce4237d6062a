package sluice.database.read;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.storage.Location;
import sluice.storage.LogEntry;
import sluice.storage.LogTail;
import sluice.storage.Reader;
import sluice.storage.Segment;
import sluice.values.catalog.Relation;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.BatchSource;
import sluice.values.plan.Plan;
import sluice.values.type.SqlType;

/**
 * Reads a stream in arrival order, then a transaction's own rows. It skips entries by offset and by
 * event time, and decodes only the columns asked for.
 */
final class StreamScan implements BatchSource {
  private static final int PAGE = 512;

  private final Reader reader;
  private final Relation stream;
  private final List<Integer> columns;
  private final ScanBounds.Range offsets;
  private final ScanBounds.Range times;
  private final long end;
  private final Iterator<Segment> own;
  private final SmallEntries small;
  private final Batch nothing;
  private List<LogEntry> page = List.of();
  private long next;
  private long ownOffset;

  StreamScan(
      Reader reader,
      Relation stream,
      List<Integer> columns,
      ScanBounds bounds,
      List<Segment> own,
      SmallEntries small) {
    this.reader = reader;
    this.stream = stream;
    this.columns = columns;
    this.own = own.iterator();
    this.small = small;
    nothing = new BatchBuilder(columns.stream().map(this::type).toList()).finish();
    offsets = bounds.of(Plan.Scan.OFFSET);
    times =
        stream.watermark() == null ? ScanBounds.Range.ALL : bounds.of(stream.watermark().column());
    LogTail tail = reader.tail(stream.id());
    next =
        offsets.least() instanceof Long least
            ? reader.entryAt(stream.id(), tail, least)
            : tail.start().entry();
    end =
        offsets.greatest() instanceof Long greatest
            ? Math.min(tail.end().entry(), reader.entryAt(stream.id(), tail, greatest) + 1)
            : tail.end().entry();
    ownOffset = tail.end().offset();
  }

  /** Small entries are joined, so that a stream of single inserts is still read in batches. */
  @Override
  public @Nullable Batch next() {
    if (next >= end) {
      return nextOwn();
    }
    long last = Math.min(end, (next / PAGE + 1) * PAGE);
    SmallEntries.Run run = smallEntries(last);
    int entries = (int) Math.min(run.ends().length, last - next);
    if (entries > 0) {
      next += entries;
      return run.rows().slice(0, run.ends()[entries - 1]);
    }
    LogEntry large = entry(next++, last);
    return times.overlaps(large.segment().earliest(), large.segment().latest())
        ? read(large.segment(), large.firstOffset())
        : nothing;
  }

  /**
   * The run of small entries that comes next, as far as it goes before {@code last}, or further if
   * that is known.
   */
  private SmallEntries.Run smallEntries(long last) {
    SmallEntries.Key key = new SmallEntries.Key(stream.id(), next, columns);
    SmallEntries.Run run =
        requireNonNullElse(small.find(key), new SmallEntries.Run(nothing, new int[0]));
    List<Batch> more = new ArrayList<>();
    for (long number = next + run.ends().length; number < last; number++) {
      LogEntry entry = entry(number, last);
      if (!(entry.segment().location() instanceof Location.Inline)) {
        break;
      }
      more.add(entry.segment().rows() == 0 ? nothing : read(entry.segment(), entry.firstOffset()));
    }
    if (!more.isEmpty()) {
      run = run.plus(more);
      small.keep(key, run);
    }
    return run;
  }

  private LogEntry entry(long number, long last) {
    if (page.isEmpty() || number >= page.get(0).number() + page.size()) {
      page = reader.entries(stream.id(), number, last, PAGE);
    }
    return page.get((int) (number - page.get(0).number()));
  }

  private @Nullable Batch nextOwn() {
    while (own.hasNext()) {
      Segment segment = own.next();
      ownOffset += segment.rows();
      if (segment.rows() > 0) {
        return read(segment, ownOffset - segment.rows());
      }
    }
    return null;
  }

  private Batch read(Segment segment, long firstOffset) {
    return columns.isEmpty()
        ? new Batch(segment.rows())
        : reader.payload(stream.id(), segment).columns(stream, columns, firstOffset);
  }

  private SqlType type(int column) {
    return column == Plan.Scan.OFFSET ? SqlType.BIGINT : stream.columns().get(column).type();
  }
}
