package sluice.connectors;

import java.nio.charset.Charset;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Character encodings under their Postgres names, and UTF-16. */
public final class Encodings {
  private static final Map<String, String> NAMED =
      Map.ofEntries(
          Map.entry("UTF8", "UTF-8"),
          Map.entry("UNICODE", "UTF-8"),
          Map.entry("SQLASCII", "UTF-8"),
          Map.entry("UTF16", "UTF-16LE"),
          Map.entry("UTF16LE", "UTF-16LE"),
          Map.entry("UTF16BE", "UTF-16BE"),
          Map.entry("LATIN1", "ISO-8859-1"),
          Map.entry("LATIN2", "ISO-8859-2"),
          Map.entry("LATIN3", "ISO-8859-3"),
          Map.entry("LATIN4", "ISO-8859-4"),
          Map.entry("LATIN5", "ISO-8859-9"),
          Map.entry("LATIN7", "ISO-8859-13"),
          Map.entry("LATIN9", "ISO-8859-15"),
          Map.entry("LATIN10", "ISO-8859-16"),
          Map.entry("KOI8R", "KOI8-R"),
          Map.entry("KOI8U", "KOI8-U"),
          Map.entry("WIN866", "IBM866"),
          Map.entry("WIN874", "x-windows-874"),
          Map.entry("SJIS", "windows-31j"),
          Map.entry("SHIFTJIS", "windows-31j"),
          Map.entry("EUCJP", "EUC-JP"),
          Map.entry("EUCKR", "EUC-KR"),
          Map.entry("EUCCN", "GB2312"),
          Map.entry("UHC", "x-windows-949"),
          Map.entry("GBK", "GBK"),
          Map.entry("GB18030", "GB18030"),
          Map.entry("BIG5", "Big5"));

  private Encodings() {}

  /** The encoding of that name, in which case and punctuation do not count. */
  public static @Nullable Charset byName(String name) {
    String key = name.toUpperCase(Locale.ROOT).replaceAll("[^A-Z0-9]", "");
    String charset = NAMED.get(key);
    if (key.matches("(WIN|WINDOWS|CP)125\\d")) {
      charset = "windows-" + key.substring(key.length() - 4);
    } else if (key.matches("ISO8859\\d+")) {
      charset = "ISO-8859-" + key.substring("ISO8859".length());
    }
    return charset != null && Charset.isSupported(charset) ? Charset.forName(charset) : null;
  }
}
