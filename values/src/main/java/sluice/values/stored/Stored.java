package sluice.values.stored;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a record that {@link RecordJson} writes as a whole document. Everything that it can hold is
 * part of the data format, and {@code StoredSchemaTest} fails if a release's documents could not be
 * read. The nested annotations declare the changes that keep them readable.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface Stored {
  /** The document's name in the schema, which stays when the record is renamed or moved. */
  String value();

  /** The JSON that stands in for a component that older documents lack. */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.RECORD_COMPONENT)
  @interface Default {
    String value();
  }

  /**
   * The stored name of a component, an enum constant or a sealed interface's record, where Java has
   * another.
   */
  @Retention(RetentionPolicy.RUNTIME)
  @Target({ElementType.RECORD_COMPONENT, ElementType.FIELD, ElementType.TYPE})
  @interface As {
    String value();
  }

  /** The components that a record once had, and that reading passes over. */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.TYPE)
  @interface Dropped {
    String[] value();
  }
}
