package sluice.loader.read;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * Bytes that can be read more than once. What comes from a pipe is kept in a temporary file, which
 * has no name where the system allows that.
 */
public final class Input implements AutoCloseable {
  private static final int BUFFER = 64 << 10;

  private final String name;
  private final Path path;
  private final @Nullable FileChannel spool;
  private final long size;
  private long position;

  private Input(String name, Path path, @Nullable FileChannel spool, long size) {
    this.name = name;
    this.path = path;
    this.spool = spool;
    this.size = size;
  }

  public static Input of(Path path) throws IOException {
    if (Files.isRegularFile(path)) {
      return new Input(path.toString(), path, null, Files.size(path));
    }
    if (Files.isDirectory(path)) {
      throw new IOException("it is a folder");
    }
    try (InputStream pipe = Files.newInputStream(path)) {
      return of(path.toString(), pipe);
    }
  }

  public static Input of(String name, InputStream pipe) throws IOException {
    Path path = Files.createTempFile("sluice-load", null);
    FileChannel spool =
        FileChannel.open(
            path,
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
    try {
      return new Input(name, path, spool, pipe.transferTo(Channels.newOutputStream(spool)));
    } catch (IOException failure) {
      spool.close();
      throw failure;
    }
  }

  public String name() {
    return name;
  }

  /** The size as stored. */
  public long size() {
    return size;
  }

  /** How many of the stored bytes the latest reading has taken. */
  public long position() {
    return position;
  }

  /** Reads from the start, and decompresses gzip. */
  InputStream open() throws IOException {
    Stored stored = new Stored(spool == null ? FileChannel.open(path) : spool);
    try {
      boolean gzip = stored.read() == 0x1f && stored.read() == 0x8b;
      stored.offset = 0;
      return gzip ? new Gzip(stored) : new BufferedInputStream(stored);
    } catch (IOException failure) {
      stored.close();
      throw failure;
    }
  }

  @Override
  public void close() throws IOException {
    if (spool != null) {
      spool.close();
    }
  }

  /**
   * The JDK takes a later member whose header is damaged or cut short for the end of the file. So
   * at the end, only the zeros with which some tools pad may follow the last member that was read.
   */
  private static final class Gzip extends GZIPInputStream {
    private static final int TRAILER_BYTES = 8;

    private final Stored stored;

    /** The offset in the file of the end of what the inflater has been given. */
    private long filled;

    Gzip(Stored stored) throws IOException {
      super(stored, BUFFER);
      this.stored = stored;
    }

    @Override
    protected void fill() throws IOException {
      super.fill();
      filled = stored.offset;
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      boolean hadEnded = eos;
      int count = super.read(into, from, length);
      if (eos && !hadEnded) {
        stored.offset = filled - inf.getRemaining() + TRAILER_BYTES;
        requirePadding();
      }
      return count;
    }

    private void requirePadding() throws IOException {
      for (int count = stored.read(buf); count > 0; count = stored.read(buf)) {
        for (int i = 0; i < count; i++) {
          if (buf[i] != 0) {
            throw new ZipException("what follows a member is not another");
          }
        }
      }
    }
  }

  private final class Stored extends InputStream {
    private final FileChannel channel;
    private long offset;

    Stored(FileChannel channel) {
      this.channel = channel;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      int count = channel.read(ByteBuffer.wrap(into, from, length), offset);
      offset += Math.max(count, 0);
      position = offset;
      return count;
    }

    /** Gzip looks for a further member only if this is not zero. */
    @Override
    public int available() {
      return offset < size ? 1 : 0;
    }

    @Override
    public void close() throws IOException {
      if (channel != spool) {
        channel.close();
      }
    }
  }
}
