package sluice.jdbc;

import java.sql.SQLException;
import sluice.api.OutputTag;
import sluice.api.TypeInformation;

/**
 * Rows as typed objects, from {@code connection.unwrap(SluiceConnection.class)}. Types map to
 * columns as those of Java functions do, and one that does not fit is refused at once (SQLSTATE
 * 42804). A relation is named as in SQL, and a query as {@code SHOW QUERIES} lists it.
 */
public interface SluiceConnection {
  /** Follows what a query has sent and will send to a tag. */
  default <T> Subscription<T> getSideOutput(String query, OutputTag<T> tag) throws SQLException {
    return getSideOutput(query, tag, Start.earliest());
  }

  <T> Subscription<T> getSideOutput(String query, OutputTag<T> tag, Start start)
      throws SQLException;

  /** Follows the rows that a stream or a table has and will get. */
  default <T> Subscription<T> subscribe(String relation, Class<T> type) throws SQLException {
    return subscribe(relation, type, Start.earliest());
  }

  default <T> Subscription<T> subscribe(String relation, Class<T> type, Start start)
      throws SQLException {
    return subscribe(relation, TypeInformation.of(type), start);
  }

  <T> Subscription<T> subscribe(String relation, TypeInformation<T> type, Start start)
      throws SQLException;

  /** Loads objects into a stream or a table. Columns without a field take their defaults. */
  default <T> Appender<T> appender(String relation, Class<T> type) throws SQLException {
    return appender(relation, TypeInformation.of(type));
  }

  <T> Appender<T> appender(String relation, TypeInformation<T> type) throws SQLException;
}
