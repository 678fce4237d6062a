package sluice.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.handler.codec.http.HttpResponseStatus;

/** Ends a request with a status, and a line of text that says why. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final transient HttpResponseStatus status;

  Refusal(HttpResponseStatus status, String reason) {
    super(reason, null, false, false);
    this.status = status;
  }

  void send(Exchange exchange) {
    exchange.answer(status, Exchange.TEXT, (getMessage() + "\n").getBytes(UTF_8));
  }
}
