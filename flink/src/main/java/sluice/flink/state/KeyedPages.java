package sluice.flink.state;

import java.util.HashMap;
import java.util.Map;
import org.apache.flink.api.common.state.KeyedStateStore;
import org.apache.flink.api.common.state.MapState;
import org.apache.flink.api.common.state.MapStateDescriptor;
import org.apache.flink.api.common.typeinfo.BasicTypeInfo;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.util.function.RunnableWithException;
import org.jspecify.annotations.Nullable;

/** One operator's pages in Flink's state, under whichever key is current when they are used. */
public final class KeyedPages implements Pages {
  private final MapState<Long, byte[]> bounds;
  private final MapState<Long, byte[]> contents;

  public KeyedPages(KeyedStateStore store, int operator) {
    bounds = open(store, "bounds-" + operator);
    contents = open(store, "pages-" + operator);
  }

  @Override
  public Map<Long, byte[]> bounds() {
    Map<Long, byte[]> all = new HashMap<>();
    use(() -> bounds.entries().forEach(entry -> all.put(entry.getKey(), entry.getValue())));
    return all;
  }

  @Override
  public byte @Nullable [] get(long page) {
    try {
      return contents.get(page);
    } catch (Exception failure) {
      throw failed(failure);
    }
  }

  @Override
  public void create(long page, byte[] bound) {
    use(() -> bounds.put(page, bound));
  }

  @Override
  public void put(long page, byte[] content) {
    use(() -> contents.put(page, content));
  }

  @Override
  public void remove(long page) {
    use(() -> bounds.remove(page));
    use(() -> contents.remove(page));
  }

  private static MapState<Long, byte[]> open(KeyedStateStore store, String name) {
    return store.getMapState(
        new MapStateDescriptor<>(
            name,
            BasicTypeInfo.LONG_TYPE_INFO,
            PrimitiveArrayTypeInfo.BYTE_PRIMITIVE_ARRAY_TYPE_INFO));
  }

  private static void use(RunnableWithException action) {
    try {
      action.run();
    } catch (Exception failure) {
      throw failed(failure);
    }
  }

  private static IllegalStateException failed(Exception cause) {
    return new IllegalStateException("Flink's state back end has failed", cause);
  }
}
