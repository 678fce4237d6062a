package sluice.connectors.kafka;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import sluice.connectors.OptionChecks;
import sluice.connectors.decode.MessageDecoder;
import sluice.connectors.decode.RecordShape;
import sluice.connectors.encode.MessageEncoder;
import sluice.connectors.message.MessageFormat;
import sluice.connectors.message.MessageFormats;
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
  /** The value of the option {@code connector}. */
  public static final String NAME = "kafka";

  private static final String CLIENT_PREFIX = "kafka.";
  private static final String COPY = "copy";
  private static final String EARLIEST = "earliest";
  private static final String LATEST = "latest";
  private static final Pattern TOPIC = Pattern.compile("(?!\\.\\.?$)[a-zA-Z0-9._-]{1,249}");
  private static final Pattern BROKER = Pattern.compile("\\s*(\\w+://)?[^\\s,/]+:\\d{1,5}\\s*");
  private static final List<String> SHARED =
      List.of(StreamOptions.CONNECTOR, "brokers", "topic", "start");

  /** Changing one of these would make the stored position meaningless. */
  static final List<String> FIXED = List.of("topic", "start", "key", COPY);

  /** The guarantees rest on these settings of the client. */
  private static final Pattern RESERVED =
      Pattern.compile(
          "bootstrap\\.(servers|controllers)|(key|value)\\.(de)?serializer|isolation\\.level|enable\\.auto\\.commit|auto\\.offset\\.reset|transactional\\.id|enable\\.idempotence|acks|interceptor\\.classes|config\\.providers.*");

  private final Map<String, String> options;
  private final MessageFormat format;

  private KafkaOptions(Map<String, String> options, List<String> further, boolean reads) {
    this.options = options;

    Map<String, String> own = new TreeMap<>(options);
    own.keySet().removeIf(name -> name.startsWith(CLIENT_PREFIX));
    StreamOptions.refuseUnknown(
        own,
        Stream.of(SHARED, MessageFormats.options(reads), further, List.of(CLIENT_PREFIX + "*"))
            .flatMap(List::stream)
            .toList(),
        reads ? "stream" : "sink");
    if (!Arrays.stream(brokers().split(",", -1)).allMatch(BROKER.asMatchPredicate())) {
      throw invalid("brokers", "Give host:port, or several with commas between them.");
    }
    if (!TOPIC.matcher(topic()).matches()) {
      throw invalid(
          "topic",
          "Name one topic, with up to 249 letters, digits, dots, hyphens and underscores.");
    }
    format = MessageFormats.of(options, reads);
    clientSettings().keySet().forEach(this::checkClientSetting);
  }

  /** The options of a stream, among which are those that every stream has. */
  public static KafkaOptions ofSource(Map<String, String> options) {
    KafkaOptions checked =
        new KafkaOptions(options, Lists.concat(List.of(COPY), StreamOptions.NAMES), true);
    checked.startTime();
    if (!options.getOrDefault(COPY, "on").matches("(?i)on|off|true|false")) {
      throw checked.invalid(COPY, "Use 'on' or 'off'.");
    }
    return checked;
  }

  /** Whether the server reads a stream's topic, and does not leave it to Flink. */
  public static boolean isCopied(Relation stream) {
    String copy = stream.options().get(COPY);
    return !"off".equalsIgnoreCase(copy) && !"false".equalsIgnoreCase(copy);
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
            NAME,
            "brokers",
            brokers(),
            "topic",
            topic,
            "format",
            otherFormat));
    return ofSink(other);
  }

  public static KafkaOptions ofSink(Map<String, String> options) {
    KafkaOptions checked = new KafkaOptions(options, List.of("key"), false);
    if (!List.of(EARLIEST, LATEST).contains(checked.start())) {
      throw checked.invalid("start", "A sink starts at 'earliest' or 'latest'.");
    }
    if (options.containsKey(CLIENT_PREFIX + "group.id")) {
      throw reserved(CLIENT_PREFIX + "group.id");
    }
    return checked;
  }

  public String brokers() {
    return OptionChecks.required(options, "brokers", "host:9092");
  }

  public String topic() {
    return OptionChecks.required(options, "topic", "orders");
  }

  boolean isSingleValue() {
    return format.isSingleValue();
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

  MessageDecoder decoder(RecordShape shape) {
    return format.decoder(options, shape);
  }

  MessageEncoder encoder(List<Field> fields) {
    return format.encoder(options, fields);
  }

  /** One for each option that the client does not know itself. A plugin of it may. */
  List<String> warnings() {
    return clientSettings().keySet().stream()
        .filter(name -> !Clients.knows(name))
        .map(
            name ->
                "option \"" + CLIENT_PREFIX + name + "\" is not one that the Kafka client knows")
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

  private SqlException invalid(String name, String hint) {
    return OptionChecks.invalid(options, name, hint);
  }

  private static SqlException reserved(String name) {
    return new SqlException(
            SqlState.INVALID_PARAMETER_VALUE, "option \"" + name + "\" cannot be set")
        .withHint(
            "Sluice sets it, so that each message counts exactly once. See the options brokers, format and start.");
  }
}
