package sluice.engine.expression;

import sluice.engine.error.SqlException;

/** A row of a batch on which an expression or a constraint failed. */
public record Failure(int row, SqlException error) {}
