package sluice.database.cluster;

import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * The cluster on which queries with {@code engine = 'flink'} run.
 *
 * @param url its REST address
 * @param jobJar the program that is submitted for each query
 */
public record FlinkCluster(URI url, Path jobJar) {
  /** Refuses what is no address of a cluster. */
  public static FlinkCluster at(String url, Path jobJar) {
    URI address;
    try {
      address = new URI(url.replaceFirst("/+$", ""));
    } catch (URISyntaxException malformed) {
      throw invalid();
    }
    if (!url.matches("(?i)https?://[^?#@]+")
        || address.getHost() == null
        || address.getPort() > 65_535) {
      throw invalid();
    }
    return new FlinkCluster(address, jobJar);
  }

  private static SqlException invalid() {
    return new SqlException(
        SqlState.INVALID_PARAMETER_VALUE,
        "--flink must be a cluster's REST address, such as http://127.0.0.1:8081");
  }
}
