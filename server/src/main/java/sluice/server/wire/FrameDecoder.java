package sluice.server.wire;

import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.handler.codec.ByteToMessageDecoder;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Cuts bytes into messages. {@code COPY} data has no meaningful boundaries, so all of it that one
 * read brings becomes one message.
 */
final class FrameDecoder extends ByteToMessageDecoder {
  private static final int HEADER = 1 + Integer.BYTES;
  private static final int MAX_START_UP_BYTES = 10_000;

  private final int maxMessageBytes;
  private volatile boolean admitted;
  private boolean started;
  private boolean garbled;
  private int copyDataLeft;
  private int refusedLeft;

  FrameDecoder(int maxMessageBytes) {
    this.maxMessageBytes = maxMessageBytes;
  }

  /** Until this is called, from any thread, a start-up packet's size limit applies. */
  void admit() {
    admitted = true;
  }

  @Override
  protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
    Message message = null;
    if (garbled) {
      in.skipBytes(in.readableBytes());
    } else if (!started) {
      message = startUp(in);
    } else if (refusedLeft > 0) {
      int skipped = Math.min(refusedLeft, in.readableBytes());
      in.skipBytes(skipped);
      refusedLeft -= skipped;
    } else if (copyDataLeft > 0 || atCopyData(in)) {
      message = copyData(in);
    } else if (in.readableBytes() >= HEADER) {
      message = typed(in);
    }
    if (message != null) {
      out.add(message);
    }
  }

  private @Nullable Message startUp(ByteBuf in) {
    if (in.readableBytes() < Integer.BYTES) {
      return null;
    }
    int length = in.getInt(in.readerIndex());
    if (length < 2 * Integer.BYTES || length > MAX_START_UP_BYTES) {
      return garble(in, "invalid length of startup packet");
    }
    if (in.readableBytes() < length) {
      return null;
    }
    started = !Handshake.isEncryptionRequest(in.getInt(in.readerIndex() + Integer.BYTES));
    return take(Message.START_UP, in.skipBytes(Integer.BYTES), length - Integer.BYTES);
  }

  private @Nullable Message typed(ByteBuf in) {
    char type = (char) in.getUnsignedByte(in.readerIndex());
    int length = in.getInt(in.readerIndex() + 1);
    if (!Message.isKnown(type)) {
      return garble(in, "invalid frontend message type " + (int) type);
    }
    if (length < Integer.BYTES || length > MAX_START_UP_BYTES && !admitted) {
      return garble(in, "invalid message length");
    }
    int bodyLength = length - Integer.BYTES;
    if (bodyLength > maxMessageBytes) {
      in.skipBytes(HEADER);
      refusedLeft = bodyLength;
      return Message.refused(
          type,
          new SqlException(
                  SqlState.PROGRAM_LIMIT_EXCEEDED,
                  "message of "
                      + bodyLength
                      + " bytes is longer than the limit of "
                      + maxMessageBytes)
              .withHint("Send many rows with COPY, or in several statements."));
    }
    return in.readableBytes() - HEADER < bodyLength
        ? null
        : take(type, in.skipBytes(HEADER), bodyLength);
  }

  private Message copyData(ByteBuf in) {
    byte[] data = new byte[in.readableBytes()];
    int size = 0;
    do {
      if (copyDataLeft == 0) {
        copyDataLeft = in.skipBytes(1).readInt() - Integer.BYTES;
      }
      int length = Math.min(copyDataLeft, in.readableBytes());
      in.readBytes(data, size, length);
      size += length;
      copyDataLeft -= length;
    } while (atCopyData(in));
    return Message.of(Message.COPY_DATA, data, size);
  }

  private static boolean atCopyData(ByteBuf in) {
    return in.readableBytes() >= HEADER
        && in.getByte(in.readerIndex()) == Message.COPY_DATA
        && in.getInt(in.readerIndex() + 1) >= Integer.BYTES;
  }

  private static Message take(char type, ByteBuf in, int length) {
    byte[] body = new byte[length];
    in.readBytes(body);
    return Message.of(type, body, length);
  }

  private Message garble(ByteBuf in, String problem) {
    garbled = true;
    in.skipBytes(in.readableBytes());
    return Message.refused(Message.GARBLED, new SqlException(SqlState.PROTOCOL_VIOLATION, problem));
  }
}
