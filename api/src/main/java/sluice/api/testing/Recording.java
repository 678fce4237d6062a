package sluice.api.testing;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import sluice.api.OutputTag;
import sluice.api.TypeInformation;
import sluice.api.mapping.MappingException;
import sluice.api.runtime.FunctionRun;
import sluice.api.runtime.FunctionType;
import sluice.api.runtime.Outputs;

/** Keeps a copy of each value that a function emits. */
final class Recording implements Outputs {
  private final TypeInformation<?> main;
  private final Map<String, TypeInformation<?>> tags;
  private final Map<TypeInformation<?>, UnaryOperator<@Nullable Object>> copiers = new HashMap<>();
  private final List<Emitted> emitted = new ArrayList<>();
  private int kept;

  private record Emitted(@Nullable OutputTag<?> tag, @Nullable Object value) {}

  Recording(FunctionType type) {
    main = type.output();
    tags = new HashMap<>(type.tags());
  }

  /** The values of a tag or, given null, of the main output. */
  @SuppressWarnings("unchecked")
  <T> List<T> emitted(@Nullable OutputTag<T> tag) {
    return (List<T>)
        emitted.stream().filter(each -> Objects.equals(each.tag, tag)).map(Emitted::value).toList();
  }

  @Override
  public void collect(Object value) {
    emitted.add(new Emitted(null, copy(main, value)));
  }

  @Override
  public void output(OutputTag<?> tag, @Nullable Object value) {
    TypeInformation<?> type = tags.computeIfAbsent(tag.getId(), id -> tag.getTypeInfo());
    if (!type.equals(tag.getTypeInfo())) {
      throw FunctionType.twoTypes(tag, type);
    }
    emitted.add(new Emitted(tag, copy(type, value)));
  }

  @Override
  public void keep() {
    kept = emitted.size();
  }

  @Override
  public void undo() {
    emitted.subList(kept, emitted.size()).clear();
  }

  private @Nullable Object copy(TypeInformation<?> type, @Nullable Object value) {
    return copiers.computeIfAbsent(type, Recording::copier).apply(value);
  }

  /**
   * An output need not be of a class that can be made again, and then the object itself is kept.
   */
  private static UnaryOperator<@Nullable Object> copier(TypeInformation<?> type) {
    try {
      return type.getTypeClass() == Object.class ? value -> value : FunctionRun.copier(type);
    } catch (MappingException unmakeable) {
      return value -> value;
    }
  }
}
