package sluice.database.cluster;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * The calls of Flink's REST interface that the server makes. Any failure is a {@code SqlException}.
 */
final class FlinkRest {
  /** The state of an error which says that the request itself is at fault. */
  static final SqlState REFUSED = SqlState.EXTERNAL_ROUTINE_EXCEPTION;

  private static final Duration PATIENCE = Duration.ofSeconds(10);

  /** For a call that moves the job's jar. */
  private static final Duration LONG_PATIENCE = Duration.ofMinutes(3);

  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(100);
  private static final int BAD_REQUEST = 400;
  private static final int NOT_FOUND = 404;
  private static final String CAUSE = "Caused by: ";

  private final ObjectMapper json = new ObjectMapper();
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(PATIENCE).build();
  private final FlinkCluster cluster;

  /** Why a job last failed, and when, in milliseconds since 1970. */
  record Incident(String cause, long time) {}

  FlinkRest(FlinkCluster cluster) {
    this.cluster = cluster;
  }

  FlinkCluster cluster() {
    return cluster;
  }

  /** The cluster's own settings. */
  Map<String, String> settings() {
    Map<String, String> settings = new HashMap<>();
    require(get("/jobmanager/config"))
        .forEach(
            setting -> settings.put(setting.path("key").asText(), setting.path("value").asText()));
    return settings;
  }

  boolean takesJars() {
    return !get("/jars").isMissingNode();
  }

  int freeSlots() {
    return require(get("/overview")).path("slots-available").asInt();
  }

  /** A job's state as Flink names it, or null if the cluster does not know the job. */
  @Nullable String state(String job) {
    return get("/jobs/" + job + "/status").path("status").textValue();
  }

  boolean areAllTasksRunning(String job) {
    List<String> states = get("/jobs/" + job).path("vertices").findValuesAsText("status");
    return !states.isEmpty() && states.stream().allMatch("RUNNING"::equals);
  }

  @Nullable Incident lastIncident(String job) {
    JsonNode last =
        get("/jobs/" + job + "/exceptions?maxExceptions=1").at("/exceptionHistory/entries/0");
    return last.isMissingNode()
        ? null
        : new Incident(
            rootCause(last.path("stacktrace").asText()), last.path("timestamp").asLong());
  }

  /** When a job last completed a checkpoint, or 0. */
  long lastCheckpointTime(String job) {
    return get("/jobs/" + job + "/checkpoints")
        .at("/latest/completed/latest_ack_timestamp")
        .asLong();
  }

  /** Runs a jar as the job with this id. The cluster refuses an id that it has seen. */
  void submit(Path jar, String job) throws IOException {
    String boundary = UUID.randomUUID().toString();
    String head =
        "--%s\r\nContent-Disposition: form-data; name=\"jarfile\"; filename=\"sluice-%s.jar\"\r\n\r\n"
            .formatted(boundary, job);
    JsonNode stored =
        send(
            request("/jars/upload", LONG_PATIENCE)
                .header("Content-Type", "multipart/form-data; boundary=" + boundary)
                .POST(
                    HttpRequest.BodyPublishers.concat(
                        HttpRequest.BodyPublishers.ofString(head),
                        HttpRequest.BodyPublishers.ofFile(jar),
                        HttpRequest.BodyPublishers.ofString("\r\n--" + boundary + "--\r\n"))));
    String uploaded =
        "/jars/" + require(stored).path("filename").asText().replaceFirst(".*[/\\\\]", "");
    try {
      require(post(uploaded + "/run", Map.of("jobId", job)));
    } finally {
      send(request(uploaded, PATIENCE).DELETE());
    }
  }

  /**
   * Stops a job with a savepoint in a folder. Returns the savepoint's path, or null if it failed.
   */
  @Nullable String stop(String job, String folder) {
    // With a fixed id, a request that is repeated after a crash joins the first.
    require(
        post(
            "/jobs/" + job + "/stop",
            Map.of("targetDirectory", folder, "formatType", "NATIVE", "triggerId", job)));
    return awaitOperation("/jobs/" + job + "/savepoints/" + job).path("location").textValue();
  }

  /** Cancels a job, and waits until it has ended. */
  void cancel(String job) {
    if (!hasEnded(state(job))) {
      send(
          request("/jobs/" + job + "?mode=cancel", PATIENCE)
              .method("PATCH", HttpRequest.BodyPublishers.noBody()));
    }
    while (!hasEnded(state(job))) {
      pause();
    }
  }

  /** Deletes the savepoint or checkpoint that an ended job has left, as far as the cluster can. */
  void dispose(String job, @Nullable String savepoint) {
    String path =
        savepoint != null
            ? savepoint
            : get("/jobs/" + job + "/checkpoints")
                .at("/latest/completed/external_path")
                .textValue();
    if (path != null) {
      String trigger =
          require(post("/savepoint-disposal", Map.of("savepoint-path", path)))
              .path("request-id")
              .asText();
      awaitOperation("/savepoint-disposal/" + trigger);
    }
  }

  static boolean hasEnded(@Nullable String state) {
    return state == null || List.of("FINISHED", "CANCELED", "FAILED").contains(state);
  }

  private JsonNode awaitOperation(String path) {
    JsonNode answer = require(get(path));
    while (!answer.at("/status/id").asText().equals("COMPLETED")) {
      pause();
      answer = require(get(path));
    }
    return answer.path("operation");
  }

  private JsonNode get(String path) {
    return send(request(path, PATIENCE));
  }

  private JsonNode post(String path, Map<String, String> body) {
    return send(
        request(path, LONG_PATIENCE)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(json.valueToTree(body).toString())));
  }

  private HttpRequest.Builder request(String path, Duration patience) {
    return HttpRequest.newBuilder(URI.create(cluster.url() + path)).timeout(patience);
  }

  /** The answer is a missing node if Flink says that there is no such thing. */
  private JsonNode send(HttpRequest.Builder request) {
    try {
      HttpResponse<String> response =
          http.send(request.build(), HttpResponse.BodyHandlers.ofString());
      JsonNode answer = json.readTree(response.body());
      if (response.statusCode() / 100 == 2) {
        return answer;
      }
      JsonNode errors = answer.path("errors");
      if (errors.isEmpty()) {
        throw notFlink();
      }
      // Asked for the status of a job that it does not know, Flink reports an internal error.
      if (response.statusCode() == NOT_FOUND
          || errors.toString().contains("FlinkJobNotFoundException")) {
        return MissingNode.getInstance();
      }
      throw new SqlException(
          response.statusCode() == BAD_REQUEST ? REFUSED : SqlState.SYSTEM_ERROR,
          "Flink at "
              + cluster.url()
              + " reports: "
              + rootCause(errors.path(errors.size() - 1).asText()));
    } catch (JsonProcessingException unreadable) {
      throw notFlink();
    } catch (IOException failure) {
      String reason =
          failure instanceof ConnectException ? "nothing answers there" : failure.getMessage();
      throw new SqlException(
          SqlState.CONNECTION_FAILURE,
          "could not connect to Flink at " + cluster.url() + ": " + reason);
    } catch (InterruptedException stop) {
      throw shuttingDown();
    }
  }

  private JsonNode require(JsonNode answer) {
    if (answer.isMissingNode()) {
      throw notFlink();
    }
    return answer;
  }

  private SqlException notFlink() {
    return new SqlException(
        SqlState.CONNECTION_FAILURE, cluster.url() + " does not answer as a Flink cluster does");
  }

  private static void pause() {
    try {
      Thread.sleep(BETWEEN_LOOKS.toMillis());
    } catch (InterruptedException stop) {
      throw shuttingDown();
    }
  }

  private static SqlException shuttingDown() {
    Thread.currentThread().interrupt();
    return new SqlException(SqlState.ADMIN_SHUTDOWN, "the database is shutting down");
  }

  /** The message of a stack trace's innermost cause, without the name of its class. */
  private static String rootCause(String trace) {
    String line =
        trace
            .lines()
            .filter(each -> each.startsWith(CAUSE))
            .reduce((outer, inner) -> inner)
            .map(cause -> cause.substring(CAUSE.length()))
            .orElseGet(
                () ->
                    trace
                        .lines()
                        .filter(each -> !each.startsWith("<"))
                        .findFirst()
                        .orElse("no reason"));
    return line.replaceFirst("^([\\w.$]+Exception: )++(?=.)", "");
  }
}
