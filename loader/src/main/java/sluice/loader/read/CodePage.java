package sluice.loader.read;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import sluice.connectors.Encodings;
import sluice.values.bytes.ByteWriter;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Decides what a file that is not all UTF-8 is, from every word in it that is not ASCII. The same
 * bytes spell other letters in each code page, so it takes Windows-1252 only if they fit nothing
 * else as well.
 */
final class CodePage {
  private static final Charset WESTERN = Charset.forName("windows-1252");
  private static final int LONGEST_WORD = 256;
  private static final List<String> CANDIDATES =
      List.of("WIN1252", "WIN1250", "WIN1251", "WIN1253", "WIN1254", "SJIS", "GBK");
  private static final int ANY_CASE = Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE;

  /** What another script or code page looks like when it is read as Western. */
  private static final Pattern FOREIGN =
      Pattern.compile(
          "[^\\x00-\\x7f«»“”‘’„…\u00a0]{3}|^[^\\x00-\\x7f«»“”\u00a0]{2}$|[\ufffdýþðÿƒˆ‡†‰‹›¤¦¨¬¯¸]"
              + "|[£¥¿¡¹¼½¾±¶×÷]\\p{L}(?<=\\p{L}..)|^[£¥]\\p{L}|\\p{L}[£¥¿¡¹¼¾±¶]|[³²]\\p{L}|\\p{L}(?<!m)³|\\p{L}(?<!\\bn)[ºª]"
              + "|œ(?![uia])|\\p{L}‚\\p{L}",
          ANY_CASE);

  /** Letters whose bytes are common letters of Central Europe too, and a letter by itself. */
  private static final Pattern DOUBTFUL =
      Pattern.compile("[èêìïñòõøùûæã]|^[^\\x00-\\x7f\\P{L}àéµºª]$", ANY_CASE);

  /** Places in a word where only the Western letter makes sense. */
  private static final Pattern TELLING =
      Pattern.compile(
          "[b-df-hj-np-tv-xz][èøòæ](?![aeiouáéíóúì])|ñ[aeiouáéíóú]|ã[oe]|õe|aï|[a-z]à|å[a-z]|[a-z]å|ê(?:te|tr|me|ch)|où|oû",
          ANY_CASE);

  private long line = 1;
  private long valid;
  private long invalid;
  private long invalidLines;
  private long lastInvalidLine;
  private boolean foreign;
  private boolean doubtful;
  private boolean telling;
  private byte[] example = new byte[0];
  private long exampleLine;

  private CodePage() {}

  static Encoding of(Input input) throws IOException {
    CodePage evidence = new CodePage();
    try (InputStream bytes = input.open()) {
      evidence.read(bytes);
    }
    return new Encoding(evidence.decide(), 0, false);
  }

  /** Shows what some bytes say in the common code pages. */
  static String choices(byte[] word) {
    StringJoiner choices = new StringJoiner(", ", "Name the encoding with --encoding: ", ".");
    for (String name : CANDIDATES) {
      String text = new String(word, requireNonNull(Encodings.byName(name)));
      if (name.equals(CANDIDATES.get(0)) || text.indexOf('\ufffd') < 0) {
        choices.add(name + " reads " + Excerpt.of(text));
      }
    }
    return choices.toString();
  }

  private void read(InputStream bytes) throws IOException {
    byte[] block = new byte[64 << 10];
    ByteWriter word = new ByteWriter();
    boolean ascii = true;
    byte previous = 0;
    for (int count = bytes.read(block); count >= 0; count = bytes.read(block)) {
      for (int at = 0; at < count; at++) {
        byte next = block[at];
        boolean inWord = next < 0 || Character.isLetter(next);
        // A long word is cut only where a character of UTF-8 may start.
        if (!inWord
            || (word.size() >= LONGEST_WORD && (next & 0xc0) != 0x80)
            || word.size() > LONGEST_WORD + 4) {
          if (!ascii) {
            weigh(word.toArray());
          }
          word.clear();
          ascii = true;
        }
        if (inWord) {
          word.writeByte(next);
          ascii &= next >= 0;
        } else if (next == '\r' || (next == '\n' && previous != '\r')) {
          line++;
        }
        previous = next;
      }
    }
    if (!ascii) {
      weigh(word.toArray());
    }
  }

  private void weigh(byte[] word) {
    if (Arrays.equals(word, new String(word, UTF_8).getBytes(UTF_8))) {
      valid++;
      return;
    }
    invalid++;
    invalidLines += line == lastInvalidLine ? 0 : 1;
    lastInvalidLine = line;
    if (foreign) {
      return;
    }
    String text = new String(word, WESTERN);
    foreign = FOREIGN.matcher(text).find();
    boolean firstDoubt = !doubtful && DOUBTFUL.matcher(text).find();
    doubtful |= firstDoubt;
    telling = telling || TELLING.matcher(text).find();
    if (foreign || firstDoubt || invalid == 1) {
      example = word;
      exampleLine = line;
    }
  }

  private String decide() {
    if (valid == 0 && invalid > 0 && !foreign && (telling || !doubtful)) {
      return "WIN1252";
    }
    // Stray bytes make bad records, and are no reason to stop.
    if (valid >= invalid || invalidLines <= Math.max(1, line / 100)) {
      return Encoding.UTF8;
    }
    throw new SqlException(
            SqlState.CHARACTER_NOT_IN_REPERTOIRE,
            "line "
                + exampleLine
                + " is not UTF-8, and the file does not show which encoding it has")
        .withHint(choices(example) + " With UTF8, such lines are bad records.");
  }
}
