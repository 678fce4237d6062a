package sluice.server.wire;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The messages on their way from the event loop to a connection's worker. While it holds too much,
 * the socket is not read.
 */
final class Inbox {
  private static final int PAUSE_BYTES = 2 << 20;
  private static final int RESUME_BYTES = PAUSE_BYTES / 2;
  private static final int MESSAGE_OVERHEAD = 64;

  private final Deque<Message> messages = new ArrayDeque<>();
  private final Runnable pauseReading;
  private final Runnable resumeReading;
  private long bytes;
  private boolean paused;
  private @Nullable Hangup hangup;

  Inbox(Runnable pauseReading, Runnable resumeReading) {
    this.pauseReading = pauseReading;
    this.resumeReading = resumeReading;
  }

  synchronized void addAll(List<Message> arrived) {
    if (hangup != null || arrived.isEmpty()) {
      return;
    }
    for (Message message : arrived) {
      messages.add(message);
      bytes += message.body().length + MESSAGE_OVERHEAD;
    }
    if (bytes > PAUSE_BYTES && !paused) {
      paused = true;
      pauseReading.run();
    }
    notifyAll();
  }

  /** Drops what is waiting, and makes every later {@link #poll} throw. The first cause stays. */
  synchronized void close(Hangup cause) {
    if (hangup == null) {
      hangup = cause;
      messages.clear();
      notifyAll();
    }
  }

  synchronized void checkOpen() {
    if (hangup != null) {
      throw hangup;
    }
  }

  /** The next message, or null if none came in time. */
  synchronized @Nullable Message poll(long timeoutNanos) {
    if (messages.isEmpty()) {
      await(timeoutNanos);
    }
    checkOpen();
    Message message = messages.poll();
    if (message == null) {
      return null;
    }
    bytes -= message.body().length + MESSAGE_OVERHEAD;
    if (paused && bytes < RESUME_BYTES) {
      paused = false;
      resumeReading.run();
    }
    if (message.type() == Message.GARBLED || message.type() == Message.TERMINATE) {
      throw new Hangup(message.refusal());
    }
    return message;
  }

  private void await(long timeoutNanos) {
    long started = System.nanoTime();
    try {
      for (long left = timeoutNanos;
          left > 0 && messages.isEmpty() && hangup == null;
          left = timeoutNanos - (System.nanoTime() - started)) {
        TimeUnit.NANOSECONDS.timedWait(this, left);
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new Hangup(null);
    }
  }
}
