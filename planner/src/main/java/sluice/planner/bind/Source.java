package sluice.planner.bind;

import sluice.values.plan.Plan;

/** The plan of a {@code FROM} item, and the names of its columns. */
record Source(Plan plan, Names names) {}
