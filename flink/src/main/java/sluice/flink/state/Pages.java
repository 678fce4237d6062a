package sluice.flink.state;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Pages by number, each with the least key that belongs in it. */
public interface Pages {
  /** The least key of every page. */
  Map<Long, byte[]> bounds();

  byte @Nullable [] get(long page);

  void create(long page, byte[] bound);

  void put(long page, byte[] content);

  void remove(long page);
}
