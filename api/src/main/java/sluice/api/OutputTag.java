package sluice.api;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** The name and the type of a side output. Tags of one name are equal. */
public class OutputTag<T> {
  private final String id;
  private final TypeInformation<T> type;

  /** Takes the type from a subclass, as in {@code new OutputTag<Order>("late-orders") {}}. */
  public OutputTag(String id) {
    if (getClass() == OutputTag.class) {
      throw new IllegalArgumentException(
          "tag \"%1$s\" has no type: write new OutputTag<Type>(\"%1$s\") {}, or pass the class"
              .formatted(id));
    }
    this.id = checked(id);
    type = Generics.argumentOf(getClass(), OutputTag.class);
  }

  public OutputTag(String id, Class<T> type) {
    this(id, TypeInformation.of(type));
  }

  public OutputTag(String id, TypeInformation<T> type) {
    this.id = checked(id);
    this.type = requireNonNull(type);
  }

  public String getId() {
    return id;
  }

  public TypeInformation<T> getTypeInfo() {
    return type;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof OutputTag<?> tag && id.equals(tag.id);
  }

  @Override
  public int hashCode() {
    return id.hashCode();
  }

  @Override
  public String toString() {
    return "OutputTag(" + type + ", " + id + ")";
  }

  private static String checked(String id) {
    if (id.isEmpty()) {
      throw new IllegalArgumentException("a tag's name must not be empty");
    }
    return id;
  }
}
