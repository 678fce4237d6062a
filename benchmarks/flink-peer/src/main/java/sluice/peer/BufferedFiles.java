package sluice.peer;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.flink.api.common.serialization.BulkWriter;
import org.apache.flink.api.common.serialization.Encoder;
import org.apache.flink.connector.file.sink.FileSink;
import org.apache.flink.core.fs.FSDataOutputStream;
import org.apache.flink.core.fs.Path;
import org.apache.flink.streaming.api.functions.sink.filesystem.bucketassigners.BasePathBucketAssigner;

/**
 * Exactly-once file sinks with a buffer. Flink's own row format makes system calls for each row.
 */
public final class BufferedFiles {
  private BufferedFiles() {}

  public static <T> FileSink<T> sink(String folder, Encoder<T> encoder) {
    return FileSink.<T>forBulkFormat(new Path(folder), file -> writer(file, encoder))
        .withBucketAssigner(new BasePathBucketAssigner<>())
        .build();
  }

  private static <T> BulkWriter<T> writer(FSDataOutputStream file, Encoder<T> encoder) {
    OutputStream buffer = new BufferedOutputStream(file, 1 << 16);
    return new BulkWriter<>() {
      @Override
      public void addElement(T row) throws IOException {
        encoder.encode(row, buffer);
      }

      @Override
      public void flush() throws IOException {
        buffer.flush();
      }

      @Override
      public void finish() throws IOException {
        buffer.flush();
      }
    };
  }
}
