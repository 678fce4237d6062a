package sluice.peer.sql;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import org.apache.flink.connector.file.src.FileSourceSplit;
import org.apache.flink.connector.file.src.enumerate.FileEnumerator;
import org.apache.flink.core.fs.Path;

/**
 * Cuts a file into blocks of whole lines, so that every subtask shares the parsing. Blocks are
 * handed out in the file's order, so event time never goes back within a subtask.
 */
final class Blocks implements FileEnumerator {
  private static final int BYTES = 4 << 20;

  @Override
  public Collection<FileSourceSplit> enumerateSplits(Path[] paths, int fewest) throws IOException {
    Deque<FileSourceSplit> blocks = new ArrayDeque<>();
    try (RandomAccessFile file = new RandomAccessFile(paths[0].getPath(), "r")) {
      long size = file.length();
      for (long start = 0; start < size; start = file.getFilePointer()) {
        file.seek(Math.min(start + BYTES, size));
        file.readLine();
        // SimpleSplitAssigner takes from the end.
        blocks.addFirst(
            new FileSourceSplit(
                Long.toString(start), paths[0], start, file.getFilePointer() - start, 0, size));
      }
    }
    return blocks;
  }
}
