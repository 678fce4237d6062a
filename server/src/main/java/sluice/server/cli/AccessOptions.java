package sluice.server.cli;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import sluice.server.wire.Endpoint;
import sluice.server.wire.Tls;
import sluice.server.wire.WireListener;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** The options of {@code sluice serve} that say who can connect, and how. */
final class AccessOptions {
  private static final String PASSWORD_VARIABLE = "SLUICE_PASSWORD";

  @Option(
      names = "--listen",
      paramLabel = "ADDRESS",
      description = "The address to listen on. Any but loopback needs a password.")
  private String listen = WireListener.HOST;

  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      description =
          "A file whose first line becomes the password of the user sluice. SLUICE_PASSWORD may hold the password instead.",
      showDefaultValue = CommandLine.Help.Visibility.NEVER)
  private @Nullable Path passwordFile;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "The server's certificate chain, as PEM. Every client must then use TLS.",
      showDefaultValue = CommandLine.Help.Visibility.NEVER)
  private @Nullable Path certificate;

  @Option(
      names = "--tls-key",
      paramLabel = "FILE",
      description = "The certificate's private key, as PEM.",
      showDefaultValue = CommandLine.Help.Visibility.NEVER)
  private @Nullable Path key;

  Endpoint endpoint(int port) {
    if ((certificate == null) != (key == null)) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE, "--tls-cert and --tls-key go together");
    }
    return new Endpoint(
        Endpoint.resolve(listen),
        port,
        certificate == null || key == null ? null : new Tls(certificate, key));
  }

  /** The password to give the first user, if any. */
  @Nullable String password() {
    if (passwordFile == null) {
      String given = System.getenv(PASSWORD_VARIABLE);
      return given == null || given.isEmpty() ? null : given;
    }
    try (BufferedReader lines = Files.newBufferedReader(passwordFile)) {
      String line = lines.readLine();
      if (line == null || line.isEmpty()) {
        throw new SqlException(
            SqlState.CONFIG_FILE_ERROR,
            "the first line of the file that --password-file names is empty");
      }
      return line;
    } catch (IOException cause) {
      // The name is left out, in case the password itself was given in its place.
      throw new SqlException(
          SqlState.CONFIG_FILE_ERROR,
          "cannot read the file that --password-file names: " + cause.getClass().getSimpleName());
    }
  }
}
