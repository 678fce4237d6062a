package sluice.api;

/** Names a {@link ListState}. */
public class ListStateDescriptor<T> extends StateDescriptor<ListState<T>, T> {

  public ListStateDescriptor(String name, Class<T> type) {
    this(name, TypeInformation.of(type));
  }

  public ListStateDescriptor(String name, TypeInformation<T> type) {
    super(name, type);
  }
}
