package sluice.jdbc;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.Statement;
import java.sql.Wrapper;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGStatement;

/**
 * Stands for an object that pgjdbc has made for a connection, such as a statement or a result set.
 * Its {@code getConnection} and {@code getStatement} lead back to what the user holds, and not to
 * pgjdbc's own objects, which know nothing of {@link SluiceConnection}.
 */
final class ChildProxy implements InvocationHandler {
  /** The types from which a connection can be reached, each with what its proxy implements. */
  private static final Map<Class<?>, List<Class<?>>> INTERFACES =
      Map.of(
          Statement.class, List.of(Statement.class, PGStatement.class),
          PreparedStatement.class, List.of(PreparedStatement.class, PGStatement.class),
          CallableStatement.class, List.of(CallableStatement.class, PGStatement.class),
          ResultSet.class, List.of(ResultSet.class),
          DatabaseMetaData.class, List.of(DatabaseMetaData.class));

  private final Object target;
  private final Connection connection;
  private final @Nullable Statement statement;

  private ChildProxy(Object target, Connection connection, @Nullable Statement statement) {
    this.target = target;
    this.connection = connection;
    this.statement = statement;
  }

  /** Calls a method of {@code proxy} on the object that it stands for. */
  static @Nullable Object forward(
      Object proxy, Object target, Method method, Object[] arguments, Connection connection)
      throws Throwable {
    String name = method.getName();
    if (name.equals("equals")) {
      return proxy == arguments[0];
    }
    if (method.getDeclaringClass() == Wrapper.class
        && ((Class<?>) arguments[0]).isInstance(proxy)) {
      return name.equals("unwrap") ? proxy : true;
    }
    Object result;
    try {
      result = method.invoke(target, arguments);
    } catch (InvocationTargetException thrown) {
      throw requireNonNull(thrown.getCause());
    }
    Class<?> type = method.getReturnType();
    if (result == null || !type.isInterface()) {
      return result;
    }
    if (type == Connection.class) {
      return connection;
    }
    List<Class<?>> interfaces = INTERFACES.get(type);
    return interfaces == null
        ? result
        : Proxy.newProxyInstance(
            ChildProxy.class.getClassLoader(),
            interfaces.toArray(Class<?>[]::new),
            new ChildProxy(result, connection, proxy instanceof Statement maker ? maker : null));
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    Object result = forward(proxy, target, method, arguments, connection);
    return statement != null && method.getReturnType() == Statement.class ? statement : result;
  }
}
