package sluice.peer.sql;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;
import org.apache.flink.api.connector.source.SplitEnumerator;
import org.apache.flink.api.connector.source.SplitEnumeratorContext;
import org.apache.flink.connector.file.src.AbstractFileSource;
import org.apache.flink.connector.file.src.FileSourceSplit;
import org.apache.flink.connector.file.src.FileSourceSplitSerializer;
import org.apache.flink.connector.file.src.PendingSplitsCheckpoint;
import org.apache.flink.connector.file.src.assigners.SimpleSplitAssigner;
import org.apache.flink.connector.file.src.impl.StaticFileSplitEnumerator;
import org.apache.flink.connector.file.src.impl.StreamFormatAdapter;
import org.apache.flink.core.fs.Path;
import org.apache.flink.core.io.SimpleVersionedSerializer;
import org.apache.flink.table.data.RowData;

/**
 * A file that counts as a backlog until its last block is read, after which checkpoints come often.
 * A job ends only with a checkpoint, and without this it can stand idle for a whole interval.
 */
final class BacklogSource extends AbstractFileSource<RowData, FileSourceSplit> {
  private final Path file;

  BacklogSource(Path file, LineFormat format) {
    super(
        new Path[] {file},
        Blocks::new,
        SimpleSplitAssigner::new,
        new StreamFormatAdapter<>(format),
        null);
    this.file = file;
  }

  @Override
  public SplitEnumerator<FileSourceSplit, PendingSplitsCheckpoint<FileSourceSplit>>
      createEnumerator(SplitEnumeratorContext<FileSourceSplit> context) {
    try {
      return new StaticFileSplitEnumerator(
          context,
          new SimpleSplitAssigner(new Blocks().enumerateSplits(new Path[] {file}, 1)) {
            @Override
            public Optional<FileSourceSplit> getNext(String host) {
              Optional<FileSourceSplit> next = super.getNext(host);
              context.setIsProcessingBacklog(next.isPresent());
              return next;
            }
          });
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  @Override
  public SimpleVersionedSerializer<FileSourceSplit> getSplitSerializer() {
    return FileSourceSplitSerializer.INSTANCE;
  }
}
