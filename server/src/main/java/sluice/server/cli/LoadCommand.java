package sluice.server.cli;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import sluice.loader.Loader;
import sluice.loader.Summary;
import sluice.loader.plan.Conventions;
import sluice.loader.read.Dialect;
import sluice.loader.read.Input;
import sluice.loader.send.Address;
import sluice.loader.send.LoadTarget;
import sluice.loader.send.RelationName;
import sluice.loader.send.Server;

/** {@code sluice load}. */
@Command(
    name = "load",
    description =
        "Loads CSV, TSV or JSON files, in one commit. It works out how they are written; options overrule it.",
    sortOptions = false,
    abbreviateSynopsis = true,
    footerHeading = "%nExamples:%n",
    footer = {
      "  sluice load orders.csv --into orders",
      "  sluice load january.json.gz february.json.gz --into events --port 6000"
    })
final class LoadCommand implements Callable<Integer> {
  private static final long CLEAN_UP_MILLIS = 10_000;

  @Spec private @Nullable CommandSpec spec;

  @Parameters(
      arity = "1..*",
      paramLabel = "FILE",
      description = "A file, which may be in gzip, or - for standard input.")
  private List<String> files = List.of();

  @Option(
      names = "--into",
      required = true,
      paramLabel = "NAME",
      description = "The stream or table. If it is missing, a stream is made.")
  private String into = "";

  @Option(
      names = "--malformed",
      paramLabel = "TABLE",
      description = "Diverts bad records there. Without it, one fails the load.")
  private @Nullable String malformed;

  @Mixin private ServerOptions serverOptions = new ServerOptions();

  @Mixin private FileOptions options = new FileOptions();

  @Override
  public Integer call() throws IOException {
    CommandLine command = requireNonNull(spec).commandLine();
    Address address = serverOptions.address(command);
    LoadTarget target =
        new LoadTarget(
            RelationName.of(into), malformed == null ? null : RelationName.of(malformed));
    Dialect dialect = options.dialect();
    Conventions conventions = options.conventions();
    List<Input> inputs = new ArrayList<>();
    try (Server server = Server.connect(address, conventions.zone())) {
      for (String file : files) {
        inputs.add(open(file));
      }
      Summary summary;
      try (ProgressBar bar =
          new ProgressBar(
              hasTerminal() ? command.getErr() : new PrintWriter(Writer.nullWriter()))) {
        summary =
            cleaningUpOnSignal(
                () -> Loader.load(inputs, server, target, dialect, conventions, bar));
      }
      print(summary, command.getOut());
    } finally {
      for (Input input : inputs) {
        input.close();
      }
    }
    return 0;
  }

  private static Input open(String file) {
    try {
      return file.equals("-") ? Input.of("standard input", System.in) : Input.of(Path.of(file));
    } catch (IOException failure) {
      throw Loader.unreadable(Address.redact(file), failure);
    } catch (InvalidPathException unspellable) {
      throw Loader.unreadable(
          Address.redact(file),
          new IOException("the locale has no such characters; set LC_ALL=C.UTF-8"));
    }
  }

  /** Java 17 has a console only if input is a terminal too, so a pipe's case is left to Linux. */
  private static boolean hasTerminal() {
    try {
      return Files.readSymbolicLink(Path.of("/proc/self/fd/2"))
          .toString()
          .matches("/dev/(pts/|tty).*");
    } catch (IOException notLinux) {
      return System.console() != null;
    }
  }

  /** Gives a load that is stopped by Ctrl-C the time to drop what it has made. */
  private static Summary cleaningUpOnSignal(Supplier<Summary> load) {
    Thread loading = Thread.currentThread();
    CompletableFuture<Boolean> ended = new CompletableFuture<>();
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  if (!ended.isDone()) {
                    loading.interrupt();
                    ended.completeOnTimeout(false, CLEAN_UP_MILLIS, TimeUnit.MILLISECONDS).join();
                  }
                }));
    try {
      return load.get();
    } finally {
      ended.complete(true);
    }
  }

  private void print(Summary summary, PrintWriter out) {
    for (Summary.Findings file : summary.files()) {
      out.println(Main.printable(file.file() + ": " + file.layout()));
      file.remarks().forEach(remark -> out.println(Main.printable("  " + remark)));
    }
    if (!summary.created().isEmpty()) {
      out.println(
          Main.printable(
              summary.created().stream()
                  .map(column -> column.name() + " " + column.type().sql())
                  .collect(Collectors.joining(", ", "Created stream " + into + " (", ")."))));
    }
    String diverted =
        malformed == null && summary.diverted() == 0
            ? ""
            : ", and diverted "
                + summary.diverted()
                + " to "
                + Objects.requireNonNullElse(malformed, "its table of malformed records");
    out.println(
        "Loaded "
            + summary.loaded()
            + (summary.loaded() == 1 ? " row" : " rows")
            + " into "
            + into
            + diverted
            + ".");
    out.flush();
  }
}
