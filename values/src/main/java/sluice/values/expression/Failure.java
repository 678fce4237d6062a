package sluice.values.expression;

import sluice.values.error.SqlException;

/** A row of a batch on which an expression or a constraint failed. */
public record Failure(int row, SqlException error) {}
