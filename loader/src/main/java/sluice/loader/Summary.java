package sluice.loader;

import java.util.List;
import sluice.loader.plan.TargetColumn;

/**
 * What a load did.
 *
 * @param created the columns of the stream that was made, or none
 */
public record Summary(
    List<Findings> files, List<TargetColumn> created, long loaded, long diverted) {
  /** What was worked out about one file. */
  public record Findings(String file, String layout, List<String> remarks) {}
}
