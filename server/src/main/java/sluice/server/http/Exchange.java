package sluice.server.http;

import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.FullHttpRequest;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaderValues;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;
import sluice.database.session.Cancellation;
import sluice.server.wire.Drain;

/** One request, and its answer. Sending waits for the client, so only a worker does it. */
final class Exchange {
  static final String TEXT = "text/plain; charset=utf-8";
  static final String JSON = "application/json";

  /** Nothing but the server's own files may run in a page, and no page may frame one. */
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
          + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

  private final Channel channel;
  private final Drain drain;
  private final Runnable beforeEnd;
  private final boolean wellFormed;
  private final HttpMethod method;
  private final String path;
  private final HttpHeaders headers;
  private final byte[] body;
  private final HttpHeaders answerHeaders = new DefaultHttpHeaders();
  private final Cancellation cancellation = new Cancellation();
  private boolean started;

  /** {@code beforeEnd} runs on the event loop, just before the end of the answer is written. */
  Exchange(Channel channel, Drain drain, FullHttpRequest request, Runnable beforeEnd) {
    this.channel = channel;
    this.drain = drain;
    this.beforeEnd = beforeEnd;
    wellFormed = request.decoderResult().isSuccess();
    method = request.method();
    path = new QueryStringDecoder(request.uri()).rawPath();
    headers = request.headers();
    body = ByteBufUtil.getBytes(request.content());
    answerHeaders
        .set(HttpHeaderNames.CONTENT_SECURITY_POLICY, POLICY)
        .set("x-content-type-options", "nosniff")
        .set("cross-origin-resource-policy", "same-origin")
        .set(HttpHeaderNames.CACHE_CONTROL, "no-store");
    if (!wellFormed) {
      answerHeaders.set(HttpHeaderNames.CONNECTION, HttpHeaderValues.CLOSE);
    }
  }

  boolean isWellFormed() {
    return wellFormed;
  }

  HttpMethod method() {
    return method;
  }

  String path() {
    return path;
  }

  /** Empty if the request does not have it. */
  String header(CharSequence name) {
    return headers.get(name, "");
  }

  byte[] body() {
    return body;
  }

  /** The client's address, if it has one. */
  @Nullable InetAddress peer() {
    return channel.remoteAddress() instanceof InetSocketAddress socket ? socket.getAddress() : null;
  }

  boolean isFromThisMachine() {
    InetAddress peer = peer();
    return peer != null && peer.isLoopbackAddress();
  }

  /** Ends the request's statement when the client goes. */
  Cancellation cancellation() {
    return cancellation;
  }

  void setHeader(CharSequence name, String value) {
    answerHeaders.set(name, value);
  }

  /** Sends a whole answer. If part of another has been sent, all that can be done is to hang up. */
  void answer(HttpResponseStatus status, String type, byte[] content) {
    if (started) {
      channel.close();
      return;
    }
    answerHeaders.setInt(HttpHeaderNames.CONTENT_LENGTH, content.length);
    start(status, type);
    end(content);
  }

  /** Starts an answer whose length is not known. */
  void startParts(String type) {
    answerHeaders.set(HttpHeaderNames.TRANSFER_ENCODING, HttpHeaderValues.CHUNKED);
    start(HttpResponseStatus.OK, type);
  }

  void sendPart(byte[] content) {
    if (drain.awaitRoom()) {
      channel.writeAndFlush(new DefaultHttpContent(Unpooled.wrappedBuffer(content)));
    }
  }

  void end(byte[] content) {
    drain.awaitRoom();
    channel
        .eventLoop()
        .execute(
            () -> {
              beforeEnd.run();
              channel.writeAndFlush(new DefaultLastHttpContent(Unpooled.wrappedBuffer(content)));
            });
  }

  private void start(HttpResponseStatus status, String type) {
    started = true;
    answerHeaders.set(HttpHeaderNames.CONTENT_TYPE, type);
    channel.write(new DefaultHttpResponse(HttpVersion.HTTP_1_1, status, answerHeaders));
  }
}
