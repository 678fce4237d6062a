package sluice.connectors;

import java.nio.charset.StandardCharsets;

/** The fixed parts of Postgres's binary {@code COPY} format. */
public final class BinaryLayout {
  /** The field count that ends the data. */
  public static final int TRAILER = -1;

  /** The field length that stands for NULL. */
  public static final int NULL = -1;

  private BinaryLayout() {}

  /** The bytes that start the data; flags and the length of an extension follow. */
  public static byte[] signature() {
    return "PGCOPY\n\377\r\n\0".getBytes(StandardCharsets.ISO_8859_1);
  }
}
