package sluice.values.catalog;

import sluice.values.plan.Expr;

/** An expression together with the SQL that it was written as. */
public record Written(Expr expression, String sql) {}
