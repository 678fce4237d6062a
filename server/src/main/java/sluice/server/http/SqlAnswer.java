package sluice.server.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.User;
import sluice.database.session.RowFormat;
import sluice.database.session.TextClient;
import sluice.server.wire.Sessions;
import sluice.values.error.Notice;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Field;

/**
 * Runs the statements of a request, {@code {"sql": text, "limit": rows}}, and sends a line of JSON
 * for each thing that happens. Rows beyond the limit are counted and not sent. For a subscription,
 * the limit starts anew each time that it has caught up.
 */
final class SqlAnswer extends TextClient {
  private static final JsonFactory JSON = new JsonFactory();
  private static final int PART_BYTES = 32 << 10;

  private record Question(String sql, long limit) {}

  private interface Value {
    void write(JsonGenerator json) throws IOException;
  }

  private final Exchange exchange;
  private final long limit;
  private final ByteArrayOutputStream unsent = new ByteArrayOutputStream();
  private long sent;
  private long skipped;
  private boolean live;

  private SqlAnswer(Exchange exchange, long limit) {
    this.exchange = exchange;
    this.limit = limit;
  }

  static void run(Exchange exchange, User user, Sessions sessions) {
    Question question = read(exchange);
    SqlAnswer answer = new SqlAnswer(exchange, question.limit());
    exchange.startParts("application/x-ndjson");
    try {
      if (!sessions.run(question.sql(), user, answer, exchange.cancellation())) {
        throw new SqlException(
                SqlState.ACTIVE_SQL_TRANSACTION,
                "the transaction was not committed, and is rolled back")
            .withHint(
                "Each run is a session of its own, so BEGIN and COMMIT must be run together.");
      }
    } catch (SqlException error) {
      answer.error(error);
    }
    exchange.end(answer.unsent.toByteArray());
  }

  /** No form can send JSON, and no other site's script may without asking first. */
  private static Question read(Exchange exchange) {
    if (!exchange
        .header(HttpHeaderNames.CONTENT_TYPE)
        .split(";", 2)[0]
        .strip()
        .equalsIgnoreCase(Exchange.JSON)) {
      throw new Refusal(
          HttpResponseStatus.UNSUPPORTED_MEDIA_TYPE,
          "The Content-Type must be " + Exchange.JSON + ".");
    }
    String sql = null;
    long limit = Long.MAX_VALUE;
    try (JsonParser json = JSON.createParser(exchange.body())) {
      json.nextToken();
      for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
        JsonToken value = json.nextToken();
        if (name.equals("sql") && value == JsonToken.VALUE_STRING) {
          sql = json.getText();
        } else if (name.equals("limit") && value == JsonToken.VALUE_NUMBER_INT) {
          limit = json.getLongValue();
        } else {
          throw malformed();
        }
      }
      if (sql == null || limit < 0 || json.nextToken() != null) {
        throw malformed();
      }
    } catch (IOException invalid) {
      throw malformed();
    }
    if (sql.indexOf(0) >= 0 || !UTF_8.newEncoder().canEncode(sql)) {
      throw new Refusal(
          HttpResponseStatus.BAD_REQUEST, "The SQL holds a NUL or half of a surrogate pair.");
    }
    return new Question(sql, limit);
  }

  private static Refusal malformed() {
    return new Refusal(
        HttpResponseStatus.BAD_REQUEST,
        "The body must be {\"sql\": text}, and may have a \"limit\" of rows.");
  }

  @Override
  public void describe(RowFormat format) {
    send(
        "columns",
        json -> {
          json.writeStartArray();
          for (Field field : format.fields()) {
            json.writeStartObject();
            json.writeStringField("name", field.name());
            json.writeStringField("type", field.type().toString());
            json.writeEndObject();
          }
          json.writeEndArray();
        });
  }

  @Override
  protected int wanted(int offered) {
    int taken = (int) Math.min(offered, limit - sent);
    sent += taken;
    skipped += offered - taken;
    return taken;
  }

  @Override
  protected void row(List<@Nullable String> values) {
    send(
        "row",
        json -> {
          json.writeStartArray();
          for (String value : values) {
            json.writeString(value);
          }
          json.writeEndArray();
        });
  }

  @Override
  public void notice(Notice notice) {
    send(notice.warning() ? "warning" : "notice", json -> json.writeString(notice.message()));
  }

  @Override
  public void complete(String tag) {
    restartLimit();
    live = false;
    send("complete", json -> json.writeString(tag));
    sendPart();
  }

  @Override
  public void flush() {
    restartLimit();
    if (!live) {
      live = true;
      send("live", json -> json.writeBoolean(true));
    }
    sendPart();
  }

  private void restartLimit() {
    if (skipped > 0) {
      send("skipped", json -> json.writeNumber(skipped));
    }
    sent = 0;
    skipped = 0;
  }

  private void error(SqlException error) {
    send(
        "error",
        json -> {
          json.writeStartObject();
          json.writeStringField("code", error.state().code());
          json.writeStringField("message", error.getMessage());
          json.writeStringField("detail", error.detail());
          json.writeStringField("hint", error.hint());
          json.writeStringField("context", error.context());
          json.writeNumberField("position", error.position());
          json.writeEndObject();
        });
  }

  private void send(String event, Value value) {
    try (JsonGenerator json = JSON.createGenerator(unsent)) {
      json.writeStartObject();
      json.writeFieldName(event);
      value.write(json);
      json.writeEndObject();
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    unsent.write('\n');
    if (unsent.size() >= PART_BYTES) {
      sendPart();
    }
  }

  private void sendPart() {
    if (unsent.size() > 0) {
      exchange.sendPart(unsent.toByteArray());
      unsent.reset();
    }
  }
}
