package sluice.server.wire;

import io.netty.channel.Channel;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.Map;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** A server's certificate and key. */
public final class Tls {
  private static final Map<String, String> SIGNATURES =
      Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA", "EdDSA", "EdDSA");

  private final SslContext context;
  private final X509Certificate certificate;

  /**
   * Reads two PEM files: the server's certificate followed by any intermediate ones, and its key.
   */
  public Tls(Path chain, Path key) {
    try (InputStream in = Files.newInputStream(chain)) {
      certificate =
          (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(in);
    } catch (IOException | CertificateException cause) {
      throw new SqlException(
          SqlState.CONFIG_FILE_ERROR, "cannot read the certificate in " + chain + ": " + cause);
    }
    try {
      context =
          SslContextBuilder.forServer(chain.toFile(), key.toFile())
              .protocols("TLSv1.3", "TLSv1.2")
              .build();
      if (!fits(key)) {
        throw new SqlException(
            SqlState.CONFIG_FILE_ERROR,
            "the key in " + key + " does not belong to the certificate in " + chain);
      }
    } catch (IOException | GeneralSecurityException | IllegalArgumentException cause) {
      throw new SqlException(SqlState.CONFIG_FILE_ERROR, "cannot read the private key in " + key)
          .withHint(
              "It must be a PKCS #8 key without a passphrase, as `openssl pkey -in KEY` prints it.");
    }
  }

  /**
   * Whether the certificate verifies what the key signs. Otherwise every handshake would fail, and
   * only clients would hear of it.
   */
  private boolean fits(Path key) throws IOException, GeneralSecurityException {
    String kind = certificate.getPublicKey().getAlgorithm();
    String algorithm = SIGNATURES.get(kind);
    if (algorithm == null) {
      return true;
    }
    String body =
        Files.readString(key)
            .replaceAll("(?s).*-----BEGIN PRIVATE KEY-----|-----END PRIVATE KEY-----.*", "");
    Signature signature = Signature.getInstance(algorithm);
    signature.initSign(
        KeyFactory.getInstance(kind)
            .generatePrivate(new PKCS8EncodedKeySpec(Base64.getMimeDecoder().decode(body))));
    byte[] signed = signature.sign();
    signature.initVerify(certificate.getPublicKey());
    return signature.verify(signed);
  }

  /** With {@code startTls} the handler sends its first write, the consent to TLS, in the clear. */
  public SslHandler newHandler(Channel channel, boolean startTls) {
    return new SslHandler(context.newEngine(channel.alloc()), startTls);
  }

  X509Certificate certificate() {
    return certificate;
  }
}
