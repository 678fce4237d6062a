package sluice.benchmarks.run;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DigestTest {
  @Test
  void orderDoesNotMatterButEachRowAndItsCountDo() {
    assertEquals(of("1\ta", "2\tb"), of("2\tb", "1\ta"));
    assertNotEquals(of("1\ta", "2\tb"), of("1\tb", "2\ta"));
    assertNotEquals(of("a", "a", "b"), of("a", "b", "b"));
  }

  @Test
  void aRetractionUndoesItsRow() {
    assertEquals(of("b"), of("a", "b").minus(of("a")));
  }

  private static Digest of(String... lines) {
    return Stream.of(lines).map(Digest::ofLine).reduce(Digest.EMPTY, Digest::plus);
  }
}
