package sluice.database.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.ongres.scram.common.ScramFunctions;
import com.ongres.scram.common.ServerFinalMessage;
import com.ongres.scram.common.ServerFirstMessage;
import java.io.ByteArrayOutputStream;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import sluice.database.catalog.User;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * The server's side of SCRAM-SHA-256 (RFC 5802 and 7677): {@link #challenge}, then {@link #verify}.
 * The library's parser insists on a user's name, which Postgres's clients leave empty, so the two
 * messages of the client are taken apart here. No error quotes them.
 */
public final class ScramExchange {
  private static final String PLAIN = "SCRAM-SHA-256";
  private static final String BOUND = PLAIN + "-PLUS";
  private static final int NONCE_CHARACTERS = 24;
  private static final Pattern FIRST =
      Pattern.compile(
          "(?<header>(?<binding>n|y|p=tls-server-end-point),,)(?<bare>n=[^,]*,r=(?<nonce>[!-~&&[^,]]+)(?:,.*)?)");
  private static final Pattern LAST =
      Pattern.compile(
          "(?<signed>c=(?<binding>[^,]+),r=(?<nonce>[^,]+)(?:,.*)?),p=(?<proof>[A-Za-z0-9+/]{43}=)");

  private final Authentication claim;
  private final Verifier verifier;
  private final byte @Nullable [] channel;
  private String binding = "";
  private String nonce = "";
  private String transcript = "";

  /** The user who has been proved, and the message with which the server proves itself. */
  public record Success(User user, String reply) {}

  ScramExchange(Authentication claim, byte @Nullable [] channel) {
    this.claim = claim;
    this.channel = channel;
    verifier = claim.verifier();
  }

  /** The mechanisms that the client may choose from, the best first. */
  public List<String> mechanisms() {
    return channel == null ? List.of(PLAIN) : List.of(BOUND, PLAIN);
  }

  /** Answers the client's first message. */
  public String challenge(String mechanism, String message) {
    if (!mechanisms().contains(mechanism)) {
      throw new SqlException(
          SqlState.PROTOCOL_VIOLATION, "client selected an invalid SASL authentication mechanism");
    }
    Matcher parts = match(FIRST, message);
    boolean bound = parts.group("binding").startsWith("p");
    // A "y" says that the client saw no offer to bind, so someone has removed it on the way.
    if (bound != mechanism.equals(BOUND) || channel != null && parts.group("binding").equals("y")) {
      throw new SqlException(
          SqlState.INVALID_AUTHORIZATION_SPECIFICATION, "SCRAM channel binding negotiation error");
    }
    ByteArrayOutputStream expected = new ByteArrayOutputStream();
    expected.writeBytes(parts.group("header").getBytes(UTF_8));
    if (bound && channel != null) {
      expected.writeBytes(channel);
    }
    binding = Base64.getEncoder().encodeToString(expected.toByteArray());
    ServerFirstMessage reply =
        new ServerFirstMessage(
            parts.group("nonce"),
            ScramFunctions.nonce(NONCE_CHARACTERS, new SecureRandom()),
            Base64.getEncoder().encodeToString(verifier.salt),
            verifier.iterations);
    nonce = reply.getNonce();
    transcript = parts.group("bare") + "," + reply;
    return reply.toString();
  }

  /** Checks the proof in the client's last message. */
  public Success verify(String message) {
    Matcher parts = match(LAST, message);
    if (!parts.group("binding").equals(binding)) {
      throw new SqlException(
          SqlState.INVALID_AUTHORIZATION_SPECIFICATION, "SCRAM channel binding check failed");
    }
    String signed = transcript + "," + parts.group("signed");
    User user =
        claim.conclude(
            parts.group("nonce").equals(nonce)
                && ScramFunctions.verifyClientProof(
                    Verifier.SHA_256,
                    Base64.getDecoder().decode(parts.group("proof")),
                    verifier.storedKey,
                    signed));
    return new Success(
        user,
        new ServerFinalMessage(
                ScramFunctions.serverSignature(Verifier.SHA_256, verifier.serverKey, signed))
            .toString());
  }

  private static Matcher match(Pattern pattern, String message) {
    Matcher parts = pattern.matcher(message);
    if (!parts.matches()) {
      throw new SqlException(SqlState.PROTOCOL_VIOLATION, "malformed SCRAM message");
    }
    return parts;
  }
}
