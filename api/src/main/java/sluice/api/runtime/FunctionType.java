package sluice.api.runtime;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import sluice.api.AbstractRichFunction;
import sluice.api.CoProcessFunction;
import sluice.api.KeyedCoProcessFunction;
import sluice.api.KeyedProcessFunction;
import sluice.api.OutputTag;
import sluice.api.ProcessAllWindowFunction;
import sluice.api.ProcessFunction;
import sluice.api.ProcessWindowFunction;
import sluice.api.ResultTypeQueryable;
import sluice.api.TypeInformation;
import sluice.api.mapping.MappingException;

/**
 * What a process function takes and emits.
 *
 * @param key null unless it is keyed
 * @param tags the types of its tags, by name
 */
public record FunctionType(
    Sort sort,
    List<TypeInformation<?>> inputs,
    @Nullable TypeInformation<?> key,
    TypeInformation<?> output,
    Map<String, TypeInformation<?>> tags) {

  /** The six classes, with the places of their type parameters. */
  public enum Sort {
    PROCESS(ProcessFunction.class, -1, 0, 1),
    KEYED_PROCESS(KeyedProcessFunction.class, 0, 1, 2),
    CO_PROCESS(CoProcessFunction.class, -1, 0, 2),
    KEYED_CO_PROCESS(KeyedCoProcessFunction.class, 0, 1, 3),
    WINDOW(ProcessWindowFunction.class, 2, 0, 1),
    ALL_WINDOW(ProcessAllWindowFunction.class, -1, 0, 1);

    private final Class<?> base;
    private final int key;

    /** The inputs reach from here to the output. */
    private final int firstInput;

    private final int output;

    Sort(Class<?> base, int key, int firstInput, int output) {
      this.base = base;
      this.key = key;
      this.firstInput = firstInput;
      this.output = output;
    }

    public static Optional<Sort> of(Class<?> type) {
      return Arrays.stream(values()).filter(sort -> sort.base.isAssignableFrom(type)).findFirst();
    }

    public Class<?> base() {
      return base;
    }

    public boolean takesWindows() {
      return this == WINDOW || this == ALL_WINDOW;
    }
  }

  public static FunctionType of(AbstractRichFunction function) {
    Sort sort = Sort.of(function.getClass()).orElseThrow();
    TypeInformation<?> owner = TypeInformation.of(function.getClass());
    List<TypeInformation<?>> arguments =
        Arrays.stream(sort.base.getTypeParameters())
            .<TypeInformation<?>>map(owner::resolve)
            .toList();
    return new FunctionType(
        sort,
        arguments.subList(sort.firstInput, sort.output),
        sort.key < 0 ? null : arguments.get(sort.key),
        function instanceof ResultTypeQueryable<?> declared
            ? declared.getProducedType()
            : arguments.get(sort.output),
        tags(function));
  }

  /** The error for a second type under one name. */
  public static MappingException twoTypes(OutputTag<?> tag, TypeInformation<?> other) {
    return new MappingException(
        "two tags are named \"%s\", of types %s and %s"
            .formatted(tag.getId(), other, tag.getTypeInfo()));
  }

  /**
   * The function's own fields come first. A Flink job often keeps its tags in the class around its
   * functions, so those count too.
   */
  private static Map<String, TypeInformation<?>> tags(Object function) {
    Map<String, TypeInformation<?>> tags = new TreeMap<>();
    for (Class<?> owner = function.getClass(); owner != null; owner = owner.getSuperclass()) {
      for (OutputTag<?> tag : tagsIn(owner, function)) {
        TypeInformation<?> other = tags.put(tag.getId(), tag.getTypeInfo());
        if (other != null && !other.equals(tag.getTypeInfo())) {
          throw twoTypes(tag, other);
        }
      }
    }
    for (Class<?> owner = function.getClass().getEnclosingClass();
        owner != null;
        owner = owner.getEnclosingClass()) {
      tagsIn(owner, null).forEach(tag -> tags.putIfAbsent(tag.getId(), tag.getTypeInfo()));
    }
    return Collections.unmodifiableMap(tags);
  }

  private static List<OutputTag<?>> tagsIn(Class<?> owner, @Nullable Object instance) {
    List<OutputTag<?>> tags = new ArrayList<>();
    for (Field field : owner.getDeclaredFields()) {
      if (OutputTag.class.isAssignableFrom(field.getType())
          && (instance != null || Modifier.isStatic(field.getModifiers()))) {
        try {
          field.setAccessible(true);
          if (field.get(instance) instanceof OutputTag<?> tag) {
            tags.add(tag);
          }
        } catch (IllegalAccessException closed) {
          throw new MappingException("field \"" + field.getName() + "\" cannot be read");
        }
      }
    }
    return tags;
  }
}
