package sluice.sqltests.simulation;

import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import sluice.database.session.TransactionStatus;

/** The moves that write rows. */
final class WriteMoves {
  private static final int KEYS = 3;
  private static final String DEADLOCK = "40P01";

  /** An addition to a row of the table, and the sum that it gave. */
  private record Addition(long k, long amount, long sum) {
    boolean fits(Model model) {
      return model.table.getOrDefault(k, 0L) + amount == sum;
    }
  }

  private WriteMoves() {}

  static void insert(Actor actor) {
    actor.model.commit(insertRows(actor));
  }

  /** A {@code TRUNCATE} may overtake it, and the row must then stay gone. */
  static void add(Actor actor) {
    int truncations = actor.model.truncations;
    Addition addition = addToRow(actor);
    if (addition.fits(actor.model)) {
      actor.model.table.put(addition.k, addition.sum);
    } else {
      assertNotEquals(truncations, actor.model.truncations, "An update was lost");
    }
  }

  static void truncate(Actor actor) {
    actor.run("TRUNCATE t");
    actor.model.table.clear();
    actor.model.truncations++;
  }

  static void transaction(Actor actor) {
    int truncations = actor.model.truncations;
    List<Row> rows = new ArrayList<>();
    List<Addition> additions = new ArrayList<>();
    actor.run("BEGIN");
    for (int left = 1 + actor.random.nextInt(4); left > 0; left--) {
      if (actor.random.nextBoolean()) {
        rows.addAll(insertRows(actor));
      } else {
        additions.add(addToRow(actor, DEADLOCK));
      }
      if (actor.client.status() == TransactionStatus.FAILED) {
        return;
      }
      for (int pause = actor.random.nextInt(4); pause > 0; pause--) {
        actor.threads.yieldPoint();
      }
    }
    if (actor.random.nextInt(6) == 0) {
      actor.run("ROLLBACK");
    } else if (actor.tries("COMMIT", "40001")) {
      for (Addition addition : additions) {
        assertTrue(addition.fits(actor.model), "An update was lost, or a truncated row is back");
        actor.model.table.put(addition.k, addition.sum);
      }
      actor.model.commit(rows);
    } else {
      assertNotEquals(truncations, actor.model.truncations, "A commit has failed for no reason");
    }
  }

  private static List<Row> insertRows(Actor actor) {
    String stream = actor.pick(List.of("a", "a", "b"));
    List<Row> rows = new ArrayList<>();
    for (int left = 1 + actor.random.nextInt(4); left > 0; left--) {
      rows.add(actor.model.newRow(stream, actor.random.nextInt(KEYS), actor.random.nextInt(6) - 1));
    }
    actor.run(
        "INSERT INTO %s VALUES %s"
            .formatted(stream, rows.stream().map(Row::toString).collect(Collectors.joining(", "))));
    return rows;
  }

  /** Null if it fails. */
  private static Addition addToRow(Actor actor, String... codes) {
    long k = actor.random.nextInt(KEYS);
    long amount = 1 + actor.random.nextInt(9);
    SimulatedClient.Answer answer =
        actor.run(
            "INSERT INTO t VALUES (%d, %d) ON CONFLICT (k) DO UPDATE SET v = t.v + excluded.v RETURNING v"
                .formatted(k, amount),
            codes);
    return answer.error() != null
        ? null
        : new Addition(k, amount, Long.parseLong(answer.toString()));
  }
}
