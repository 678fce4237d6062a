package sluice.connectors.kafka;

import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Keeps the passwords and keys among a connector's options from being shown. */
final class Secrets {
  /** What is shown in place of a secret. */
  static final String MASK = "********";

  private static final Pattern SECRET =
      Pattern.compile(
          "(?i)kafka\\..*(password|passphrase|secret|credential|jaas|user\\.info|certificate|[._](key|token)$).*");

  private Secrets() {}

  /** The options as they may be shown, in order of name. */
  static SortedMap<String, String> mask(Map<String, String> options) {
    SortedMap<String, String> shown = new TreeMap<>(options);
    shown.replaceAll((name, value) -> isSecret(name) ? MASK : value);
    return shown;
  }

  static boolean isSecret(String option) {
    return SECRET.matcher(option).matches();
  }

  /** A client's message, without any secret that it repeats. */
  static String scrub(String message, Map<String, String> options) {
    String scrubbed = message;
    for (Map.Entry<String, String> option : options.entrySet()) {
      if (isSecret(option.getKey()) && !option.getValue().isEmpty()) {
        scrubbed = scrubbed.replace(option.getValue(), MASK);
      }
    }
    return scrubbed;
  }
}
