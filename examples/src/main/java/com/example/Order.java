package com.example;

import java.math.BigDecimal;
import java.time.Instant;

/** A row of the stream {@code orders}; {@code orderId} is the column {@code order_id}. */
public record Order(long orderId, String customer, BigDecimal amount, Instant placedAt) {}
