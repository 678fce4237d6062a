package sluice.benchmarks.run;

/** What a figure was measured on. */
public enum Engine {
  SLUICE("Sluice"),
  FLINK_HEAP("Flink on the heap"),
  FLINK_ROCKSDB("Flink on RocksDB"),
  POSTGRES("PostgreSQL");

  private final String title;

  Engine(String title) {
    this.title = title;
  }

  public String title() {
    return title;
  }
}
