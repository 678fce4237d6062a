package sluice.engine.catalog;

import sluice.engine.expression.Expr;

/** An expression together with the SQL that it was written as. */
public record Written(Expr expression, String sql) {}
