package sluice.planner.optimize;

import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.type.RelDataType;
import sluice.values.plan.Plan;

/** One of our plans as a leaf of Calcite's algebra. */
final class OpaqueInput extends AbstractRelNode {
  private final Plan plan;

  OpaqueInput(RelOptCluster cluster, RelDataType columns, Plan plan) {
    super(cluster, cluster.traitSet());
    this.rowType = columns;
    this.plan = plan;
  }

  Plan plan() {
    return plan;
  }

  /** Calcite takes leaves that explain themselves alike for one. */
  @Override
  public RelWriter explainTerms(RelWriter writer) {
    return super.explainTerms(writer).item("input", getId());
  }
}
