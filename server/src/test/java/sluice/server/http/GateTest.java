package sluice.server.http;

import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import org.junit.jupiter.api.Test;

class GateTest {
  @Test
  void anotherMachineIsServedOnlyOverTls() {
    assertThrows(Refusal.class, () -> Gate.check(false, false, "localhost:5455", ""));
    Gate.check(true, false, "db.example.com:5455", "https://db.example.com:5455");
    assertThrows(
        Refusal.class,
        () -> Gate.check(true, false, "db.example.com:5455", "http://db.example.com:5455"));
  }

  @Test
  void withoutTlsTheHostMustBeLoopback() {
    List.of("localhost", "LOCALHOST:80", "127.0.0.1:5455", "[::1]:5455")
        .forEach(host -> Gate.check(false, true, host, ""));
    for (String host :
        List.of(
            "",
            "example.com",
            "localhost.example.com",
            "127.0.0.1.example.com:5455",
            "localhost:1@example.com")) {
      assertThrows(Refusal.class, () -> Gate.check(false, true, host, ""), host);
    }
  }
}
