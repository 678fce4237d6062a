package sluice.server.wire;

import java.nio.ByteBuffer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import sluice.connectors.encode.TupleWriter;
import sluice.database.session.Client;
import sluice.database.session.RowFormat;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.error.Notice;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** A session's client, as messages. */
final class WireClient implements Client {
  private final Inbox inbox;
  private final MessageWriter out;

  WireClient(Inbox inbox, MessageWriter out) {
    this.inbox = inbox;
    this.out = out;
  }

  @Override
  public void notice(Notice notice) {
    out.notice(notice);
  }

  @Override
  public void describe(RowFormat format) {
    out.rowDescription(format);
  }

  @Override
  public Consumer<Batch> rows(RowFormat format) {
    TupleWriter values = WireValues.rowWriter(format);
    return batch -> {
      for (int row = 0; row < batch.size(); row++) {
        out.dataRow(values, batch, row);
        out.flushIfFull();
      }
    };
  }

  @Override
  public void complete(String tag) {
    out.commandComplete(tag);
    out.flushIfFull();
  }

  @Override
  public void flush() {
    out.flush();
  }

  @Override
  public CopySource copyIn(boolean binary, int columns) {
    out.copyResponse(true, binary, columns);
    out.flush();
    return this::pollCopyData;
  }

  @Override
  public CopySink copyOut(boolean binary, int columns) {
    out.copyResponse(false, binary, columns);
    return new CopySink() {
      @Override
      public void write(ByteWriter record) {
        out.copyData(record);
        out.flushIfFull();
      }

      @Override
      public void finish() {
        out.signal(MessageWriter.Signal.COPY_DONE);
      }
    };
  }

  private @Nullable ByteBuffer pollCopyData(long timeoutNanos) {
    Message message = inbox.poll(timeoutNanos);
    if (message == null) {
      return ByteBuffer.allocate(0);
    }
    return switch (message.type()) {
      case Message.COPY_DATA -> ByteBuffer.wrap(message.body(), 0, message.length());
      case Message.COPY_DONE -> null;
      // A client sends these behind any statement, not knowing that it is a COPY.
      case Message.FLUSH, Message.SYNC -> ByteBuffer.allocate(0);
      case Message.COPY_FAIL ->
          throw new SqlException(
              SqlState.QUERY_CANCELED, "COPY from stdin failed: " + message.read().readString());
      default ->
          throw Hangup.because(
              SqlState.PROTOCOL_VIOLATION,
              "unexpected message type 0x%02X during COPY from stdin"
                  .formatted((int) message.type()));
    };
  }
}
