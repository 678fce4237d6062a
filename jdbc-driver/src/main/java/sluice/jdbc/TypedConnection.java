package sluice.jdbc;

import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import sluice.api.OutputTag;
import sluice.api.TypeInformation;

/** A connection of pgjdbc's, with the typed reads and writes beside it. */
final class TypedConnection implements SluiceConnection {
  private final Source source;
  private final Connection own;
  private final Runnable onClose;
  private final Set<Subscription<?>> subscriptions = ConcurrentHashMap.newKeySet();
  private final AtomicBoolean released = new AtomicBoolean();

  /** Opens connections to one server. */
  interface Source {
    Connection connect() throws SQLException;
  }

  private TypedConnection(Source source, Runnable onClose) throws SQLException {
    this.source = source;
    this.onClose = onClose;
    own = source.connect();
  }

  static Connection open(Source source, Runnable onClose) throws SQLException {
    TypedConnection typed = new TypedConnection(source, onClose);
    return (Connection)
        Proxy.newProxyInstance(
            TypedConnection.class.getClassLoader(),
            new Class<?>[] {Connection.class, PGConnection.class, SluiceConnection.class},
            typed::invoke);
  }

  @Override
  public <T> Subscription<T> getSideOutput(String query, OutputTag<T> tag, Start start)
      throws SQLException {
    return follow(Relation.ofSideOutput(own, query, tag.getId()), tag.getTypeInfo(), start);
  }

  @Override
  public <T> Subscription<T> subscribe(String relation, TypeInformation<T> type, Start start)
      throws SQLException {
    return follow(Relation.named(own, relation), type, start);
  }

  @Override
  public <T> Appender<T> appender(String relation, TypeInformation<T> type) throws SQLException {
    return new Appender<>(own, Relation.named(own, relation), type);
  }

  /** A subscription waits for rows, so it has a connection of its own. */
  private <T> Subscription<T> follow(Relation relation, TypeInformation<T> type, Start start)
      throws SQLException {
    Connection connection = source.connect();
    try {
      Subscription<T> subscription =
          new Subscription<>(connection, relation, type, start, subscriptions::remove);
      subscriptions.add(subscription);
      return subscription;
    } catch (SQLException | RuntimeException failure) {
      connection.close();
      throw failure;
    }
  }

  private @Nullable Object invoke(Object proxy, Method method, Object[] arguments)
      throws Throwable {
    String name = method.getName();
    try {
      Object target = method.getDeclaringClass() == SluiceConnection.class ? this : own;
      return ChildProxy.forward(proxy, target, method, arguments, (Connection) proxy);
    } finally {
      if ((name.equals("close") || name.equals("abort")) && own.isClosed()) {
        release();
      }
    }
  }

  private void release() throws SQLException {
    if (!released.getAndSet(true)) {
      try {
        for (Subscription<?> subscription : subscriptions) {
          subscription.close();
        }
      } finally {
        onClose.run();
      }
    }
  }
}
