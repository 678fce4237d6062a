package sluice.planner;

import java.util.List;
import sluice.engine.type.SqlType;
import sluice.planner.statement.Statement;

/** A statement that is ready to run, and the types of its parameters from {@code $1} on. */
public record Bound(Statement statement, List<SqlType> parameterTypes) {}
