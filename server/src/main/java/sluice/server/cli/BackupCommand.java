package sluice.server.cli;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;
import sluice.loader.BackupFolder;
import sluice.loader.send.Server;

/** {@code sluice backup}. */
@Command(
    name = "backup",
    description =
        "Copies the data of a running server to a new folder. To restore it, serve that folder.",
    sortOptions = false,
    footerHeading = "%nExample:%n",
    footer = "  sluice backup /backups/monday")
final class BackupCommand implements Callable<Integer> {
  @Spec private @Nullable CommandSpec spec;

  @Parameters(paramLabel = "DIR", description = "A folder that is missing or empty.")
  private @Nullable Path folder;

  @Mixin private ServerOptions serverOptions = new ServerOptions();

  @Override
  public Integer call() {
    CommandLine command = requireNonNull(spec).commandLine();
    try (Server server = Server.connect(serverOptions.address(command), ZoneOffset.UTC)) {
      long bytes = BackupFolder.write(server, requireNonNull(folder));
      command.getOut().printf(Locale.ROOT, "Backed up %,d bytes to %s%n", bytes, folder).flush();
    }
    return 0;
  }
}
