package sluice.database.access;

import java.net.InetAddress;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Slows the guessing of passwords, whatever the protocol and however many connections are used.
 *
 * <p>Failures are counted for each address and user name, and each address also counts the names
 * that it has failed with. Beyond a few, every failure puts off the next answer to that address and
 * name, or to that address. A right password waits in the same line, since its quick answer would
 * give it away. When the line is too long an attempt is refused unanswered. Nobody is locked out: a
 * user at another address never waits, and the line is gone seconds after the last failure.
 */
public final class LoginThrottle {
  private static final int FREE_FAILURES = 5;
  private static final int FREE_NAMES = 20;
  private static final long FIRST_DELAY = TimeUnit.MILLISECONDS.toNanos(250);
  private static final int MOST_DOUBLINGS = 3;
  private static final long LONGEST_WAIT = TimeUnit.SECONDS.toNanos(5);
  private static final long MEMORY = TimeUnit.MINUTES.toNanos(10);
  private static final int MOST_LINES = 10_000;
  private static final int MOST_NAME_CHARACTERS = 128;

  /** One IPv6 host commonly has a whole /64. */
  private static final int NETWORK_BYTES = 8;

  private final LongSupplier nanoTime;
  private final Sleeper sleeper;

  /** In the order of their last failures. */
  private final Map<Key, Line> lines = new LinkedHashMap<>();

  /** Waits for some nanoseconds. */
  public interface Sleeper {
    void sleep(long nanos) throws InterruptedException;
  }

  /** Without a name, all that comes from the address. */
  private record Key(String network, @Nullable String name) {}

  private record Line(int failures, long nextAnswer) {}

  public LoginThrottle(LongSupplier nanoTime, Sleeper sleeper) {
    this.nanoTime = nanoTime;
    this.sleeper = sleeper;
  }

  /**
   * Checks a password, and gives the result or the error when the client's turn has come.
   *
   * @param address null if the client has none
   */
  public <T> T attempt(@Nullable InetAddress address, String name, Supplier<T> check) {
    byte[] bytes = address == null ? new byte[0] : address.getAddress();
    Key key =
        new Key(
            HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, NETWORK_BYTES)),
            name.substring(0, Math.min(name.length(), MOST_NAME_CHARACTERS)));
    // A check is costly, so one that would go unanswered is not made.
    turn(key, nanoTime.getAsLong());
    T result;
    try {
      result = check.get();
    } catch (SqlException refused) {
      sleep(join(key, false));
      throw refused;
    }
    sleep(join(key, true));
    return result;
  }

  /** Takes a place in the line, and returns how long to wait. */
  private synchronized long join(Key key, boolean proved) {
    long now = nanoTime.getAsLong();
    long turn = turn(key, now);
    if (proved) {
      lines.remove(key);
    } else if (countFailure(key, FREE_FAILURES, turn) == 1) {
      countFailure(new Key(key.network, null), FREE_NAMES, turn);
    }
    return turn - now;
  }

  /** When the next answer may be given. It fails if that is too far off. */
  private synchronized long turn(Key key, long now) {
    for (Iterator<Line> oldest = lines.values().iterator();
        oldest.hasNext()
            && (now - oldest.next().nextAnswer > MEMORY || lines.size() > MOST_LINES); ) {
      oldest.remove();
    }
    long wait =
        Stream.of(key, new Key(key.network, null))
            .map(lines::get)
            .filter(Objects::nonNull)
            .mapToLong(line -> line.nextAnswer - now)
            .reduce(0, Math::max);
    if (wait > LONGEST_WAIT) {
      throw new SqlException(
              SqlState.TOO_MANY_CONNECTIONS, "too many failed logins from this address")
          .withHint("Try again in a few seconds.");
    }
    return now + wait;
  }

  private int countFailure(Key key, int free, long turn) {
    Line before = lines.remove(key);
    int failures = before == null ? 1 : Math.min(before.failures + 1, free + MOST_DOUBLINGS);
    lines.put(
        key, new Line(failures, turn + (failures < free ? 0 : FIRST_DELAY << failures - free)));
    return failures;
  }

  private void sleep(long nanos) {
    try {
      sleeper.sleep(nanos);
    } catch (InterruptedException stop) {
      Thread.currentThread().interrupt();
      throw new SqlException(SqlState.ADMIN_SHUTDOWN, "the database is shutting down");
    }
  }
}
