package sluice.connectors.contract;

import java.util.Optional;
import sluice.values.changelog.Changes;
import sluice.values.column.Batch;
import sluice.values.error.SqlException;

/** The messages of one transaction of a sink, while they are gathered and until they are sent. */
public interface Parcel {
  /**
   * The first message that failed in a way that no retry can mend. Only if it was the one message
   * of its parcel is it surely at fault.
   */
  record Refusal(int index, SqlException error) {}

  /**
   * Adds changes from a row on, until it is full or has {@code most} messages. An empty parcel has
   * room for any row. Returns the first row that it has not taken, or the number of rows.
   *
   * @param changes with just the columns that are sent
   */
  int add(Changes changes, int from, int most);

  /** The number of messages. A change may need none, as does the old row of an update. */
  int size();

  /** The row of the first message. */
  Batch firstRow();

  /**
   * Commits the messages and a bookmark together, or else none of them. After it throws, only
   * {@link SinkWriter#takeOver} of a new writer can tell which.
   */
  Optional<Refusal> send(String bookmark);
}
