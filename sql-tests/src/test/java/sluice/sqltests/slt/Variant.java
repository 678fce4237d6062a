package sluice.sqltests.slt;

import java.util.Locale;
import sluice.database.DatabaseOptions;
import sluice.sqltests.functions.TestJar;
import sluice.sqltests.harness.ChildServer;
import sluice.sqltests.harness.EmbeddedServer;
import sluice.sqltests.harness.TestServer;

/** A way of running a case. None of them may change its outcome. */
enum Variant {
  /** As written. A {@code crash} is a real {@code kill -9} only here; elsewhere it is a restart. */
  PLAIN(DatabaseOptions.defaults()),
  BATCHES_OF_1(DatabaseOptions.defaults().withBatchRows(1)),
  BATCHES_OF_3(DatabaseOptions.defaults().withBatchRows(3)),
  /** State is written out and read back all the time. */
  TINY_STATE(DatabaseOptions.defaults().withStateBytes(1)),
  /** Each row that goes into a stream is a commit of its own, with a restart before the next. */
  ROW_BY_ROW(DatabaseOptions.defaults());

  private final DatabaseOptions options;

  Variant(DatabaseOptions options) {
    this.options = options.withPlugins(TestJar.FOLDER);
  }

  TestServer start(Case subject) {
    return this == PLAIN && subject.crashes() ? new ChildServer() : new EmbeddedServer(options);
  }

  String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
