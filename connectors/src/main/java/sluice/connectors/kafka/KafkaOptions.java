package sluice.connectors.kafka;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.regex.Pattern;
import sluice.connectors.CopyOptions;
import sluice.connectors.decode.MessageDecoder;
import sluice.connectors.decode.RecordShape;
import sluice.connectors.encode.MessageEncoder;
import sluice.values.Lists;
import sluice.values.catalog.Relation;
import sluice.values.catalog.StreamOptions;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.format.TextFormat;
import sluice.values.type.Field;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** The options of a Kafka stream or sink, checked. */
public final class KafkaOptions {
  private static final String CLIENT_PREFIX = "kafka.";
  private static final String COPY = "copy";
  private static final String EARLIEST = "earliest";
  private static final String LATEST = "latest";
  private static final Pattern TOPIC = Pattern.compile("(?!\\.\\.?$)[a-zA-Z0-9._-]{1,249}");
  private static final Pattern BROKER = Pattern.compile("\\s*(\\w+://)?[^\\s,/]+:\\d{1,5}\\s*");
  private static final List<String> CSV_OPTIONS = List.of("delimiter", "null", "quote", "escape");
  private static final List<String> JSON_OPTIONS = List.of("epoch", "bytes");
  private static final List<String> SHARED =
      Lists.concat(
          List.of(StreamOptions.CONNECTOR, "brokers", "topic", "format", "start"), CSV_OPTIONS);

  /** Changing one of these would make the stored position meaningless. */
  private static final List<String> FIXED =
      List.of(StreamOptions.CONNECTOR, "topic", "start", "key", COPY);

  /** The guarantees rest on these settings of the client. */
  private static final Pattern RESERVED =
      Pattern.compile(
          "bootstrap\\.(servers|controllers)|(key|value)\\.(de)?serializer|isolation\\.level|enable\\.auto\\.commit|auto\\.offset\\.reset|transactional\\.id|enable\\.idempotence|acks|interceptor\\.classes|config\\.providers.*");

  private final Map<String, String> options;
  private final String format;

  private KafkaOptions(Map<String, String> options, List<String> further, String thing) {
    this.options = options;
    if (!required(StreamOptions.CONNECTOR, "kafka").equalsIgnoreCase("kafka")) {
      throw SqlException.unsupported(
          "connector \"" + options.get(StreamOptions.CONNECTOR) + "\"",
          "The only connector is 'kafka'.");
    }
    Map<String, String> own = new TreeMap<>(options);
    own.keySet().removeIf(name -> name.startsWith(CLIENT_PREFIX));
    StreamOptions.refuseUnknown(
        own, Lists.concat(Lists.concat(SHARED, further), List.of(CLIENT_PREFIX + "*")), thing);
    if (!Arrays.stream(brokers().split(",", -1)).allMatch(BROKER.asMatchPredicate())) {
      throw invalid("brokers", "Give host:port, or several with commas between them.");
    }
    if (!TOPIC.matcher(topic()).matches()) {
      throw invalid(
          "topic",
          "Name one topic, with up to 249 letters, digits, dots, hyphens and underscores.");
    }
    format = required("format", "json").toLowerCase(Locale.ROOT);
    if (!List.of("json", "csv", "raw").contains(format)) {
      throw invalid("format", "The formats are json, csv and raw.");
    }
    CSV_OPTIONS.forEach(name -> requireFormat(name, "csv"));
    JSON_OPTIONS.forEach(name -> requireFormat(name, "json"));
    clientSettings().keySet().forEach(this::checkClientSetting);
  }

  /** The options of a stream, among which are those that every stream has. */
  public static KafkaOptions ofSource(Map<String, String> options) {
    KafkaOptions checked =
        new KafkaOptions(
            options,
            Lists.concat(Lists.concat(JSON_OPTIONS, List.of(COPY)), StreamOptions.NAMES),
            "stream");
    checked.startTime();
    if (!options.getOrDefault(COPY, "on").matches("(?i)on|off|true|false")) {
      throw checked.invalid(COPY, "Use 'on' or 'off'.");
    }
    return checked;
  }

  /** Whether a relation is a stream whose topic the server leaves to Flink. */
  public static boolean isUncopied(Relation relation) {
    String copy = relation.options().get(COPY);
    return "off".equalsIgnoreCase(copy) || "false".equalsIgnoreCase(copy);
  }

  /** The options of another topic on the same brokers. */
  public KafkaOptions forTopic(String topic, String otherFormat) {
    Map<String, String> other = new TreeMap<>(options);
    other
        .keySet()
        .removeIf(
            name -> !name.startsWith(CLIENT_PREFIX) || name.equals(CLIENT_PREFIX + "group.id"));
    other.putAll(
        Map.of(
            StreamOptions.CONNECTOR,
            "kafka",
            "brokers",
            brokers(),
            "topic",
            topic,
            "format",
            otherFormat));
    return ofSink(other);
  }

  public static KafkaOptions ofSink(Map<String, String> options) {
    KafkaOptions checked = new KafkaOptions(options, List.of("key"), "sink");
    if (!List.of(EARLIEST, LATEST).contains(checked.start())) {
      throw checked.invalid("start", "A sink starts at 'earliest' or 'latest'.");
    }
    if (options.containsKey(CLIENT_PREFIX + "group.id")) {
      throw reserved(CLIENT_PREFIX + "group.id");
    }
    return checked;
  }

  /** Refuses a change to an option that is fixed at creation. */
  public static void checkChange(Map<String, String> before, Map<String, String> after) {
    for (String name : FIXED) {
      if (!Objects.equals(before.get(name), after.get(name))) {
        throw SqlException.unsupported(
            "changing option \"" + name + "\"", "Create another stream or sink.");
      }
    }
  }

  public String brokers() {
    return required("brokers", "host:9092");
  }

  public String topic() {
    return required("topic", "orders");
  }

  public boolean isRaw() {
    return format.equals("raw");
  }

  public boolean startsAtLatest() {
    return start().equals(LATEST);
  }

  /** The names in option {@code key}. */
  public List<String> key() {
    String names = options.get("key");
    return names == null
        ? List.of()
        : Arrays.stream(names.split(",", -1)).map(String::strip).toList();
  }

  /** A reader of messages; for the raw format the shape has one column. */
  public MessageDecoder decoder(RecordShape shape) {
    return isRaw()
        ? MessageDecoder.raw(shape.fields().get(0).type(), Formats.CANONICAL)
        : MessageDecoder.of(
            CopyOptions.forInput(copyOptions(), shape.fields()), Formats.CANONICAL, shape);
  }

  /** A writer of messages or keys. The raw format writes a key of several columns as CSV. */
  public MessageEncoder encoder(List<Field> fields) {
    return isRaw() && fields.size() == 1
        ? MessageEncoder.raw(fields.get(0).type(), Formats.CANONICAL)
        : MessageEncoder.of(
            CopyOptions.forOutput(copyOptions(), fields), fields, Formats.CANONICAL);
  }

  /** The options for the client that it does not know itself. A plugin of it may. */
  public List<String> unknownToClient() {
    return clientSettings().keySet().stream()
        .filter(name -> !Clients.knows(name))
        .map(name -> CLIENT_PREFIX + name)
        .toList();
  }

  /** The time of option {@code start} in milliseconds since 1970, if it is a time. */
  OptionalLong startTime() {
    if (start().equals(EARLIEST) || startsAtLatest()) {
      return OptionalLong.empty();
    }
    try {
      long micros = (Long) TextFormat.parse(SqlType.TIMESTAMPTZ, start(), Formats.CANONICAL);
      return OptionalLong.of(Math.max(0, -Math.floorDiv(-Math.max(0, micros), 1000)));
    } catch (SqlException notATime) {
      throw invalid(
          "start", "Give 'earliest', 'latest', or a time such as '2026-03-01 12:00:00+01'.");
    }
  }

  public Map<String, String> clientSettings() {
    Map<String, String> settings = new TreeMap<>();
    options.forEach(
        (name, value) -> {
          if (name.startsWith(CLIENT_PREFIX)) {
            settings.put(name.substring(CLIENT_PREFIX.length()), value);
          }
        });
    return settings;
  }

  /** A message without any secret of these options. */
  public String scrub(String message) {
    return Secrets.scrub(message, options);
  }

  private String start() {
    return options.getOrDefault("start", EARLIEST).toLowerCase(Locale.ROOT);
  }

  private Map<String, String> copyOptions() {
    Map<String, String> copy = new TreeMap<>(options);
    copy.keySet().retainAll(Lists.concat(CSV_OPTIONS, JSON_OPTIONS));
    copy.put("format", isRaw() ? "csv" : format);
    return copy;
  }

  private void checkClientSetting(String setting) {
    String name = CLIENT_PREFIX + setting;
    if (RESERVED.matcher(setting).matches()) {
      throw reserved(name);
    }
    if (Secrets.isSecret(name) && Secrets.MASK.equals(options.get(name))) {
      throw invalid(
          name, "That is what SHOW CREATE puts in place of a secret. Give the secret itself.");
    }
  }

  private void requireFormat(String option, String wanted) {
    if (options.containsKey(option) && !format.equals(wanted)) {
      throw new SqlException(
          SqlState.INVALID_PARAMETER_VALUE,
          "option \"%s\" needs format = '%s'".formatted(option, wanted));
    }
  }

  private String required(String name, String example) {
    String value = options.get(name);
    if (value == null) {
      throw new SqlException(SqlState.INVALID_PARAMETER_VALUE, "option \"" + name + "\" is missing")
          .withHint("Give it in WITH, as in %s = '%s'.".formatted(name, example));
    }
    return value;
  }

  private SqlException invalid(String name, String hint) {
    return new SqlException(
            SqlState.INVALID_PARAMETER_VALUE,
            "invalid value for option \"%s\": \"%s\"".formatted(name, options.get(name)))
        .withHint(hint);
  }

  private static SqlException reserved(String name) {
    return new SqlException(
            SqlState.INVALID_PARAMETER_VALUE, "option \"" + name + "\" cannot be set")
        .withHint(
            "Sluice sets it, so that each message counts exactly once. See the options brokers, format and start.");
  }
}
