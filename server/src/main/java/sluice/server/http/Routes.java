package sluice.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.time.Clock;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sluice.database.catalog.User;
import sluice.server.wire.Endpoint;
import sluice.server.wire.Sessions;
import sluice.values.error.SqlException;

/** What each path does. */
final class Routes {
  private static final Logger LOG = LoggerFactory.getLogger(Routes.class);

  private final boolean encrypted;
  private final Logins logins;
  private volatile @Nullable Sessions sessions;

  Routes(Endpoint endpoint, Clock clock) {
    encrypted = endpoint.tls() != null;
    logins = new Logins(endpoint.isExposed(), clock);
  }

  void serve(Sessions opened) {
    sessions = opened;
  }

  void answer(Exchange exchange) {
    try {
      route(exchange);
    } catch (Refusal refusal) {
      refusal.send(exchange);
    } catch (SqlException failure) {
      new Refusal(HttpResponseStatus.SERVICE_UNAVAILABLE, failure.getMessage()).send(exchange);
    } catch (RuntimeException | LinkageError | OutOfMemoryError fault) {
      LOG.error("Internal error in an HTTP request", fault);
      new Refusal(
              HttpResponseStatus.INTERNAL_SERVER_ERROR,
              "This is a fault in Sluice. The server's log has the details.")
          .send(exchange);
    }
  }

  private void route(Exchange exchange) {
    if (!exchange.isWellFormed()) {
      throw new Refusal(HttpResponseStatus.BAD_REQUEST, "The request is not valid HTTP.");
    }
    String path = exchange.path();
    requireMethod(
        exchange,
        path.startsWith("/api/")
            ? List.of(HttpMethod.POST)
            : List.of(HttpMethod.GET, HttpMethod.HEAD));
    switch (path) {
      case "/health" -> say(exchange, "alive");
      case "/ready" -> ready(exchange);
      case "/metrics" -> metrics(exchange);
      case "/api/login" -> login(exchange);
      case "/api/logout" -> logout(exchange);
      case "/api/sql" -> SqlAnswer.run(exchange, identify(exchange), sessions());
      default -> {
        passGate(exchange);
        Assets.send(exchange);
      }
    }
  }

  /** Anybody may ask, so the answer has no path or other detail. */
  private void ready(Exchange exchange) {
    try {
      sessions().database().requireWritable();
    } catch (SqlException refusal) {
      throw new Refusal(HttpResponseStatus.SERVICE_UNAVAILABLE, "The disk is refusing writes.");
    }
    say(exchange, "ready");
  }

  private void metrics(Exchange exchange) {
    // Only here is a browser told to ask for a password: the console has a form of its own.
    exchange.setHeader(
        HttpHeaderNames.WWW_AUTHENTICATE, "Basic realm=\"Sluice\", charset=\"UTF-8\"");
    String text = Metrics.scrape(identify(exchange), sessions(), exchange.cancellation());
    exchange.answer(HttpResponseStatus.OK, Metrics.TYPE, text.getBytes(UTF_8));
  }

  private void login(Exchange exchange) {
    User user = identify(exchange);
    // A token does not renew itself.
    if (!exchange
        .header(HttpHeaderNames.AUTHORIZATION)
        .regionMatches(true, 0, "Basic ", 0, "Basic ".length())) {
      throw new Refusal(HttpResponseStatus.UNAUTHORIZED, "A user is needed.");
    }
    say(exchange, logins.grant(user));
  }

  private void logout(Exchange exchange) {
    passGate(exchange);
    logins.revoke(exchange.header(HttpHeaderNames.AUTHORIZATION));
    say(exchange, "logged out");
  }

  private User identify(Exchange exchange) {
    passGate(exchange);
    Gate.checkSite(exchange.header("sec-fetch-site"));
    return logins.identify(
        exchange.header(HttpHeaderNames.AUTHORIZATION),
        sessions().database().catalog(),
        sessions().throttle(),
        exchange.peer());
  }

  private void passGate(Exchange exchange) {
    Gate.check(
        encrypted,
        exchange.isFromThisMachine(),
        exchange.header(HttpHeaderNames.HOST),
        exchange.header(HttpHeaderNames.ORIGIN));
  }

  private Sessions sessions() {
    Sessions opened = sessions;
    if (opened == null) {
      throw new Refusal(HttpResponseStatus.SERVICE_UNAVAILABLE, "The server is starting.");
    }
    return opened;
  }

  private static void requireMethod(Exchange exchange, List<HttpMethod> allowed) {
    if (!allowed.contains(exchange.method())) {
      String names = allowed.stream().map(HttpMethod::name).collect(Collectors.joining(", "));
      exchange.setHeader(HttpHeaderNames.ALLOW, names);
      throw new Refusal(HttpResponseStatus.METHOD_NOT_ALLOWED, "This path takes " + names + ".");
    }
  }

  private static void say(Exchange exchange, String line) {
    exchange.answer(HttpResponseStatus.OK, Exchange.TEXT, (line + "\n").getBytes(UTF_8));
  }
}
