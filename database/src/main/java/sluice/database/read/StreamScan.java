package sluice.database.read;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.engine.catalog.Relation;
import sluice.engine.column.Batch;
import sluice.engine.column.BatchBuilder;
import sluice.engine.column.BatchSource;
import sluice.engine.plan.Plan;
import sluice.engine.type.SqlType;
import sluice.storage.LogEntry;
import sluice.storage.LogTail;
import sluice.storage.Reader;
import sluice.storage.Segment;

/**
 * Reads a stream in arrival order, then a transaction's own rows. It skips entries by offset and by
 * event time, and decodes only the columns asked for.
 */
final class StreamScan implements BatchSource {
  private static final int PAGE = 256;

  private final Reader reader;
  private final Relation stream;
  private final List<Integer> columns;
  private final ScanBounds.Range offsets;
  private final ScanBounds.Range times;
  private final long end;
  private final Iterator<Segment> own;
  private final Deque<LogEntry> page = new ArrayDeque<>();
  private long next;
  private long ownOffset;

  StreamScan(
      Reader reader, Relation stream, List<Integer> columns, ScanBounds bounds, List<Segment> own) {
    this.reader = reader;
    this.stream = stream;
    this.columns = columns;
    this.own = own.iterator();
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
    if (page.isEmpty() && next < end) {
      page.addAll(reader.entries(stream.id(), next, end, PAGE));
      next += Math.max(1, page.size());
    }
    if (page.isEmpty()) {
      return nextOwn();
    }
    List<Batch> parts = new ArrayList<>();
    for (int rows = 0;
        !page.isEmpty()
            && (parts.isEmpty() || rows + page.getFirst().segment().rows() <= Batch.ROWS / 4); ) {
      LogEntry entry = page.removeFirst();
      Segment segment = entry.segment();
      if (segment.rows() > 0 && times.overlaps(segment.earliest(), segment.latest())) {
        parts.add(read(segment, entry.firstOffset()));
        rows += segment.size() == 0 ? Batch.ROWS : segment.rows();
      }
    }
    return parts.isEmpty()
        ? new BatchBuilder(columns.stream().map(this::type).toList()).build()
        : Batch.concat(parts);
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
