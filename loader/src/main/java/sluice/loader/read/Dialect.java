package sluice.loader.read;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the user has said about how files are laid out. Whatever is null is worked out.
 *
 * @param quote the quote, or {@link #NONE}
 * @param escape what stands before a quote inside quotes, if not another quote
 * @param skip the number of lines above the header, or above the data if there is none
 * @param columns names for the fields, in place of the header's; an empty one leaves its field out
 * @param nullText what stands for NULL in a column of any type
 */
public record Dialect(
    @Nullable String encoding,
    @Nullable Format format,
    @Nullable Character delimiter,
    char quote,
    @Nullable Character escape,
    @Nullable Integer skip,
    @Nullable Boolean header,
    List<String> columns,
    @Nullable String nullText,
    boolean keepSpaces,
    @Nullable Totals totals) {
  /** A quote or delimiter that matches no byte. */
  public static final char NONE = '\uffff';

  /** The families of formats. */
  public enum Format {
    CSV,
    JSON
  }

  /** What to do with a row that looks like the totals of the others. */
  public enum Totals {
    KEEP,
    SKIP
  }
}
