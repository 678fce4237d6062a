package sluice.server.cli;

import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Clock;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code sluice demo}. */
@Command(
    name = "demo",
    description =
        "Routes some orders to main and side tables on a throwaway server, and shows the results.",
    sortOptions = false,
    footerHeading = "%nExamples:%n",
    footer = {"  sluice demo", "  sluice demo --live --port 6000"})
final class DemoCommand implements Callable<Integer> {
  private static final long PAUSE_MILLIS = 200;

  @Option(
      names = "--live",
      description =
          "Keeps a shop running on generated traffic, for the console and psql, until it is stopped.")
  private boolean live;

  @Mixin private PortOptions ports = new PortOptions();

  private volatile boolean stopping;

  @Override
  public Integer call() throws IOException, SQLException, InterruptedException {
    if (live) {
      runLive();
    } else {
      new Script("demo.sql").runOnThrowawayServer(System.out);
      System.out.println(
          "Next, demo --live shows rows flowing in the console, and serve starts a server of your own.");
    }
    return 0;
  }

  private void runLive() throws IOException, SQLException, InterruptedException {
    ThrowawayServer throwaway = new ThrowawayServer(ports.sql(), ports.http());
    Thread stop =
        new Thread(
            () -> {
              stopping = true;
              throwaway.close();
              Runtime.getRuntime().halt(0);
            },
            "sluice-stop");
    Runtime.getRuntime().addShutdownHook(stop);
    try (Connection connection = throwaway.connect()) {
      new Script("shop.sql").run(connection, System.out);
      ShopTraffic traffic = new ShopTraffic(connection, Clock.systemUTC());
      traffic.send();
      System.out.printf(
          "The shop is running. Ctrl-C stops it and deletes its data.%n%n  Console   %s%n  psql      psql %s%n%n",
          throwaway.server().httpUrl().orElseThrow(), throwaway.server().url());
      while (!stopping) {
        Thread.sleep(PAUSE_MILLIS);
        traffic.send();
      }
    } catch (SQLException failure) {
      // The user may have dropped a stream, and can still look at the rest.
      if (!stopping) {
        System.err.println(
            "sluice: the traffic has stopped: "
                + Main.printable(String.valueOf(failure.getMessage())));
      }
    }
    Thread.currentThread().join();
  }
}
