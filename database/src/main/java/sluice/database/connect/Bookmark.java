package sluice.database.connect;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import sluice.storage.LogEntry;
import sluice.storage.LogTail;
import sluice.storage.Reader;
import sluice.values.stored.RecordJson;

/**
 * A sink's progress as its receiver keeps it: the JSON of a {@link SinkProgress}, a space, and a
 * fingerprint of the last log entry that was sent.
 *
 * <p>After a crash, the receiver's bookmark may be ahead of the stored progress, and the sink skips
 * to it. After a restore it is ahead too, but counts rows of the lost server, whose offsets this
 * one gives to other rows. The fingerprint tells the two apart.
 *
 * @param fingerprint empty while a backfill is sent, and in the bookmarks of 0.1.0
 */
record Bookmark(SinkProgress progress, String fingerprint) {
  /** The bookmark for rows of a log that have just been read. */
  static Bookmark of(SinkProgress progress, Reader reader, long log) {
    LogEntry last = progress.backfill() == null ? lastBefore(progress.next(), reader, log) : null;
    return new Bookmark(progress, last == null ? "" : fingerprint(last));
  }

  static Bookmark parse(String text) {
    int end = text.lastIndexOf('}') + 1;
    return new Bookmark(
        RecordJson.read(text.substring(0, end).getBytes(UTF_8), SinkProgress.class),
        text.substring(end).strip());
  }

  String text() {
    return new String(RecordJson.write(progress), UTF_8) + " " + fingerprint;
  }

  /**
   * Whether the rows between the stored progress and this bookmark are those of this data folder.
   *
   * @param opening the last commit before the server started. A bookmark of 0.1.0 is older than any
   *     later one.
   */
  boolean continues(SinkProgress stored, Reader reader, long log, long opening) {
    // A refusal is durable before the next row is sent, so only another server can know of more.
    if (progress.refused() != stored.refused()) {
      return false;
    }
    // A backfill never changes.
    if (progress.next().equals(stored.next())) {
      return true;
    }
    LogEntry last = lastBefore(progress.next(), reader, log);
    return last != null
        && progress.next().offset() <= last.firstOffset() + last.segment().rows()
        && (fingerprint.isEmpty()
            ? last.stamp().commit() <= opening
            : fingerprint.equals(fingerprint(last)));
  }

  /** The entry that a place lies inside, or else the one before it. Null if the log lacks it. */
  private static @Nullable LogEntry lastBefore(LogTail.Place place, Reader reader, long log) {
    LogEntry last = null;
    for (LogEntry entry :
        reader.entries(log, Math.max(0, place.entry() - 1), place.entry() + 1, 2)) {
      if (entry.number() < place.entry() || entry.firstOffset() < place.offset()) {
        last = entry;
      }
    }
    return last;
  }

  /** A commit's time is in microseconds, so no other server's entry has it by chance. */
  private static String fingerprint(LogEntry entry) {
    return LongStream.of(
            entry.number(),
            entry.firstOffset(),
            entry.segment().rows(),
            entry.stamp().commit(),
            entry.stamp().time())
        .mapToObj(Long::toString)
        .collect(Collectors.joining(":"));
  }
}
