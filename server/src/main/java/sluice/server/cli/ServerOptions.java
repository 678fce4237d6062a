package sluice.server.cli;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import sluice.loader.send.Address;

/** The options with which a command names a running server. */
final class ServerOptions {
  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The port of a server on this machine, if not 5454.")
  private int port = Address.DEFAULT_PORT;

  @Option(
      names = "--url",
      paramLabel = "URL",
      description = "The server, as postgresql://... or jdbc:postgresql://...")
  private @Nullable String url;

  /**
   * What is on the command line outranks the environment, where {@code SLUICE_PORT} may be meant
   * for a server.
   */
  Address address(CommandLine command) {
    boolean portGiven = command.getParseResult().hasMatchedOption("--port");
    if (portGiven && command.getParseResult().hasMatchedOption("--url")) {
      throw new ParameterException(command, "give --port or --url, not both");
    }
    return url == null || portGiven ? Address.ofPort(port) : Address.ofUrl(url);
  }
}
