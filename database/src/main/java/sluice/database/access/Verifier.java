package sluice.database.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.ongres.scram.common.ScramFunctions;
import com.ongres.scram.common.ScramMechanism;
import com.ongres.scram.common.StringPreparation;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import sluice.values.error.SqlException;

/** What is kept of a password: enough to check it, and not enough to log in. */
public final class Verifier {
  static final ScramMechanism SHA_256 = ScramMechanism.SCRAM_SHA_256;
  private static final int ITERATIONS = 4096;
  private static final int SALT_BYTES = 16;
  private static final String KEY = "([A-Za-z0-9+/]{43}=)";
  private static final Pattern TEXT =
      Pattern.compile(
          "SCRAM-SHA-256\\$([1-9]\\d{0,6}):((?:[A-Za-z0-9+/]{4}){1,64}(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?)\\$"
              + KEY
              + ":"
              + KEY);
  private static final Pattern MD5 = Pattern.compile("md5[0-9a-f]{32}");

  final int iterations;
  final byte[] salt;
  final byte[] storedKey;
  final byte[] serverKey;

  private Verifier(int iterations, byte[] salt, byte[] storedKey, byte[] serverKey) {
    this.iterations = iterations;
    this.salt = salt;
    this.storedKey = storedKey;
    this.serverKey = serverKey;
  }

  /**
   * Takes a password that is not empty, or a verifier's text, which is what psql's {@code
   * \password} sends.
   */
  public static Verifier of(String password) {
    if (MD5.matcher(password).matches()) {
      throw SqlException.unsupported(
          "an MD5 password", "Give the password itself, or its SCRAM-SHA-256 verifier.");
    }
    Matcher parts = TEXT.matcher(password);
    if (!parts.matches()) {
      return derive(password, ScramFunctions.salt(SALT_BYTES, new SecureRandom()), ITERATIONS);
    }
    Base64.Decoder base64 = Base64.getDecoder();
    return new Verifier(
        Integer.parseInt(parts.group(1)),
        base64.decode(parts.group(2)),
        base64.decode(parts.group(3)),
        base64.decode(parts.group(4)));
  }

  /** One that no password fits. Its salt is the same for the same name, as a real user's is. */
  static Verifier decoy(String name, String secret) {
    byte[] seed = ScramFunctions.hmac(SHA_256, secret.getBytes(UTF_8), name.getBytes(UTF_8));
    return new Verifier(
        ITERATIONS, Arrays.copyOf(seed, SALT_BYTES), new byte[seed.length], new byte[seed.length]);
  }

  private static Verifier derive(String password, byte[] salt, int iterations) {
    byte[] salted =
        ScramFunctions.saltedPassword(
            SHA_256,
            StringPreparation.POSTGRESQL_PREPARATION,
            password.toCharArray(),
            salt,
            iterations);
    return new Verifier(
        iterations,
        salt,
        ScramFunctions.storedKey(SHA_256, ScramFunctions.clientKey(SHA_256, salted)),
        ScramFunctions.serverKey(SHA_256, salted));
  }

  boolean fits(String password) {
    return !password.isEmpty()
        && MessageDigest.isEqual(storedKey, derive(password, salt, iterations).storedKey);
  }

  /** The form in which Postgres stores it. */
  public String text() {
    Base64.Encoder base64 = Base64.getEncoder();
    return "SCRAM-SHA-256$"
        + iterations
        + ":"
        + base64.encodeToString(salt)
        + "$"
        + base64.encodeToString(storedKey)
        + ":"
        + base64.encodeToString(serverKey);
  }
}
