package sluice.sqltests.slt;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.util.List;
import org.junit.jupiter.api.Test;

class MultiRowInsertTest {
  @Test
  void splitsAtTheCommasBetweenRows() {
    assertEquals(
        new MultiRowInsert(
            "s",
            List.of(
                "INSERT INTO s (a, b) VALUES (f(1, 2), '), (')",
                "INSERT INTO s (a, b) VALUES (3, E'\\')')")),
        MultiRowInsert.of(
            "INSERT INTO s (a, b) VALUES (f(1, 2), '), ('), -- it's (one\n (3, E'\\')');"));
  }

  @Test
  void leavesOtherStatementsWhole() {
    assertNull(MultiRowInsert.of("INSERT INTO s VALUES (1)"));
    assertNull(MultiRowInsert.of("INSERT INTO s VALUES (1), (2) RETURNING a"));
    assertNull(MultiRowInsert.of("INSERT INTO s VALUES (1), (2); SELECT (1)"));
  }
}
