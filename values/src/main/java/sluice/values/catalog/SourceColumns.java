package sluice.values.catalog;

import java.util.List;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/** The hidden columns that say where each row of a Kafka stream came from. */
public final class SourceColumns {
  /** They are stored after the columns that the stream is created with. */
  public static final List<Field> FIELDS =
      List.of(
          new Field("_partition", SqlType.INTEGER),
          new Field("_source_offset", SqlType.BIGINT),
          new Field("_key", SqlType.BYTEA));

  private static final List<String> NAMES = Field.names(FIELDS);

  private SourceColumns() {}

  public static boolean includes(String column) {
    return NAMES.contains(column);
  }
}
