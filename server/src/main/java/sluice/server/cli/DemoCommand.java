package sluice.server.cli;

import java.io.IOException;
import java.sql.SQLException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** {@code sluice demo}. */
@Command(
    name = "demo",
    description =
        "Routes some orders to main and side tables on a throwaway server, and shows the results.")
final class DemoCommand implements Callable<Integer> {
  @Override
  public Integer call() throws IOException, SQLException {
    new Script("demo.sql").runOnThrowawayServer(System.out);
    System.out.println(
        "To go on by yourself, run ./sluice serve, and then psql postgresql://sluice@127.0.0.1:5454/sluice");
    return 0;
  }
}
