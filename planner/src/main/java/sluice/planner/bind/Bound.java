package sluice.planner.bind;

import java.util.List;
import sluice.planner.statement.Statement;
import sluice.values.type.SqlType;

/** A statement that is ready to run, and the types of its parameters from {@code $1} on. */
public record Bound(Statement statement, List<SqlType> parameterTypes) {}
