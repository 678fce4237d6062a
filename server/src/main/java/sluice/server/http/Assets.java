package sluice.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The console's own files, and those of its libraries, which are WebJars. */
final class Assets {
  private static final Pattern OWN = Pattern.compile("/console(/[a-z-]+){1,3}\\.[a-z]+");
  private static final Pattern LIBRARY =
      Pattern.compile("/lib/(codemirror|d3|d3-sankey)((?:/[a-z0-9-]+){1,4}(?:\\.min)?\\.[a-z]+)");
  private static final Map<String, String> TYPES =
      Map.of(
          "html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

  private Assets() {}

  static void send(Exchange exchange) {
    String path = exchange.path().equals("/") ? "/console/index.html" : exchange.path();
    String type = TYPES.get(path.substring(path.lastIndexOf('.') + 1));
    Matcher library = LIBRARY.matcher(path);
    byte[] content =
        library.matches()
            ? read(
                "/META-INF/resources/webjars/%s/%s%s"
                    .formatted(library.group(1), version(library.group(1)), library.group(2)))
            : OWN.matcher(path).matches() ? read("/sluice/server" + path) : null;
    if (type == null || content == null) {
      throw new Refusal(HttpResponseStatus.NOT_FOUND, "There is nothing at this path.");
    }
    exchange.answer(HttpResponseStatus.OK, type + "; charset=utf-8", content);
  }

  private static String version(String library) {
    byte[] stored =
        requireNonNull(read("/META-INF/maven/org.webjars.npm/" + library + "/pom.properties"));
    return new String(stored, UTF_8).replaceFirst("(?sm).*^version=(\\S+).*", "$1");
  }

  private static byte @Nullable [] read(String resource) {
    try (InputStream in = Assets.class.getResourceAsStream(resource)) {
      return in == null ? null : in.readAllBytes();
    } catch (IOException cause) {
      throw new UncheckedIOException(cause);
    }
  }
}
