package sluice.values.type;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Random;
import org.junit.jupiter.api.Test;

class StrippedTest {
  @Test
  void agreesWithTheJdk() {
    Random random = new Random(1);
    for (int round = 0; round < 2000; round++) {
      BigInteger digits =
          new BigInteger(random.nextInt(200), random)
              .shiftLeft(random.nextInt(70))
              .multiply(BigInteger.TEN.pow(random.nextInt(70)));
      BigDecimal value =
          new BigDecimal(random.nextBoolean() ? digits : digits.negate(), random.nextInt(90));
      assertEquals(value.stripTrailingZeros(), Numerics.stripped(value));
    }
  }

  @Test
  void takesTheLargestNumeric() {
    assertEquals(
        new BigDecimal("1e131071"), Numerics.stripped(new BigDecimal(BigInteger.TEN.pow(131_071))));
  }
}
