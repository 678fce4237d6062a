package com.example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import sluice.api.testing.FunctionHarness;

/** A function under test without a server. */
class QuietCustomersTest {
  private static final long HOUR = Duration.ofHours(1).toMillis();

  @Test
  void aLaterOrderPutsTheTimeoutOff() throws Exception {
    Order first = new Order(1, "ann", BigDecimal.TEN, Instant.ofEpochMilli(0));
    Order second = new Order(2, "ann", BigDecimal.ONE, Instant.ofEpochMilli(500));
    try (var harness = FunctionHarness.of(new QuietCustomers(), Order::customer)) {
      harness.processElement(first, 0);
      harness.processElement(second, 500);
      harness.processWatermark(HOUR);
      assertEquals(List.of(), harness.getSideOutput(QuietCustomers.TIMED_OUT));
      harness.processWatermark(HOUR + 500);
      assertEquals(List.of(second), harness.getSideOutput(QuietCustomers.TIMED_OUT));
      assertEquals(List.of(first, second), harness.getOutput());
    }
  }
}
