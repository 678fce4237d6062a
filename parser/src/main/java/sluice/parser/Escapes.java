package sluice.parser;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;

/**
 * Resolves the escapes in {@code E'...'} and {@code U&'...'}. They may give single bytes of a
 * character.
 */
final class Escapes {
  private final String text;
  private final int position;
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private int next;
  private char highSurrogate;

  private Escapes(String text, int position) {
    this.text = text;
    this.position = position;
  }

  static String backslashes(String text, int position) {
    Escapes escapes = new Escapes(text, position);
    return escapes.resolve(escapes::backslashEscape);
  }

  static String unicode(String text, int position) {
    Escapes escapes = new Escapes(text, position);
    return escapes.resolve(escapes::unicodeEscape);
  }

  private String resolve(Runnable escape) {
    while (next < text.length()) {
      if (accept('\\')) {
        escape.run();
      } else {
        copyCharacter();
      }
    }
    if (highSurrogate != 0) {
      throw SyntaxException.invalid("invalid Unicode surrogate pair", position);
    }
    try {
      String resolved = UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes.toByteArray())).toString();
      if (resolved.indexOf('\0') >= 0) {
        throw invalidBytes(": 0x00");
      }
      return resolved;
    } catch (CharacterCodingException e) {
      throw invalidBytes("");
    }
  }

  private void backslashEscape() {
    int control = "bfnrt".indexOf(text.charAt(next));
    if (control >= 0) {
      next++;
      add("\b\f\n\r\t".charAt(control));
    } else if (isDigit(next, 8)) {
      bytes.write(digits(8, 3));
    } else if (isDigit(next + 1, 16) && accept('x')) {
      bytes.write(digits(16, 2));
    } else if (accept('u')) {
      addCodePoint(4);
    } else if (accept('U')) {
      addCodePoint(8);
    } else {
      copyCharacter();
    }
  }

  private void unicodeEscape() {
    if (accept('\\')) {
      add('\\');
    } else {
      addCodePoint(accept('+') ? 6 : 4);
    }
  }

  private void addCodePoint(int length) {
    int from = next;
    int code = digits(16, length);
    if (next - from < length) {
      throw new SyntaxException(
          SyntaxException.Fault.INVALID_ESCAPE_SEQUENCE,
          "invalid Unicode escape",
          position,
          "This escape takes " + length + " hexadecimal digits.");
    }
    if (code == 0 || !Character.isValidCodePoint(code)) {
      throw SyntaxException.invalid("invalid Unicode escape value", position);
    }
    add(code);
  }

  private void copyCharacter() {
    int code = text.codePointAt(next);
    next += Character.charCount(code);
    add(code);
  }

  private void add(int code) {
    boolean basic = Character.isBmpCodePoint(code);
    if ((highSurrogate != 0) != (basic && Character.isLowSurrogate((char) code))) {
      throw SyntaxException.invalid("invalid Unicode surrogate pair", position);
    }
    if (basic && Character.isHighSurrogate((char) code)) {
      highSurrogate = (char) code;
      return;
    }
    int whole = highSurrogate == 0 ? code : Character.toCodePoint(highSurrogate, (char) code);
    bytes.writeBytes(Character.toString(whole).getBytes(UTF_8));
    highSurrogate = 0;
  }

  private int digits(int radix, int most) {
    int value = 0;
    for (int count = 0; count < most && isDigit(next, radix); count++) {
      value = value * radix + Character.digit(text.charAt(next++), radix);
    }
    return value;
  }

  private boolean isDigit(int index, int radix) {
    return index < text.length()
        && text.charAt(index) < 0x80
        && Character.digit(text.charAt(index), radix) >= 0;
  }

  private boolean accept(char character) {
    boolean found = next < text.length() && text.charAt(next) == character;
    next += found ? 1 : 0;
    return found;
  }

  private SyntaxException invalidBytes(String which) {
    return new SyntaxException(
        SyntaxException.Fault.CHARACTER_NOT_IN_REPERTOIRE,
        "invalid byte sequence for encoding \"UTF8\"" + which,
        position,
        null);
  }
}
