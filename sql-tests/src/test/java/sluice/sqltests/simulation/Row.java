package sluice.sqltests.simulation;

/** A row of any relation of the simulation, which all have these three columns. */
record Row(long id, long k, long v) {
  @Override
  public String toString() {
    return "(" + id + ", " + k + ", " + v + ")";
  }
}
