package sluice.database.system.postgres;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import sluice.engine.aggregate.Aggregates;
import sluice.values.error.SqlException;
import sluice.values.function.Volatility;
import sluice.values.resolve.DeclaredType;
import sluice.values.resolve.Functions;
import sluice.values.resolve.Routine;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;

/**
 * A row of {@code pg_proc}: one overload of a built-in function. Its OID is its place in the list
 * of all, and so is fixed within a release.
 *
 * @param kind the letter in {@code prokind}
 */
record Procedure(
    long oid,
    String name,
    String kind,
    List<DeclaredType> parameters,
    boolean variadic,
    List<DeclaredType> results,
    List<String> columns,
    Volatility volatility,
    boolean strict,
    @Nullable String description) {
  private static final int RECORD_OID = 2249;

  static final List<Procedure> ALL = all();

  static @Nullable Procedure of(long oid) {
    long index = oid - Oids.FIRST_FUNCTION;
    return index >= 0 && index < ALL.size() ? ALL.get((int) index) : null;
  }

  long resultOid() {
    return results.size() > 1 ? RECORD_OID : results.get(0).oid();
  }

  String arguments() {
    return IntStream.range(0, parameters.size())
        .mapToObj(
            i -> (variadic && i == parameters.size() - 1 ? "VARIADIC " : "") + parameters.get(i))
        .collect(Collectors.joining(", "));
  }

  String result() {
    if (results.size() == 1) {
      return (columns.isEmpty() ? "" : "SETOF ") + results.get(0);
    }
    return IntStream.range(0, results.size())
        .mapToObj(i -> columns.get(i) + " " + results.get(i))
        .collect(Collectors.joining(", ", "TABLE(", ")"));
  }

  private static List<Procedure> all() {
    List<Procedure> all = new ArrayList<>();
    for (Routine routine : Functions.all()) {
      if (!routine.isOperator()) {
        all.add(
            new Procedure(
                Oids.FIRST_FUNCTION + all.size(),
                routine.name(),
                "f",
                routine.parameters(),
                routine.variadic(),
                routine.results(),
                routine.columns(),
                routine.volatility(),
                routine.strict(),
                routine.doc()));
      }
    }
    for (String name : Aggregates.names().stream().sorted().toList()) {
      for (Aggregates.Signature signature : signatures(name)) {
        all.add(
            new Procedure(
                Oids.FIRST_FUNCTION + all.size(),
                name,
                Aggregates.isWindowFunction(name) ? "w" : "a",
                signature.parameters().stream().map(Procedure::declared).toList(),
                false,
                List.of(declared(signature.result())),
                List.of(),
                Volatility.IMMUTABLE,
                false,
                null));
      }
    }
    return List.copyOf(all);
  }

  /**
   * Aggregates are resolved by rule and not from a list, so their signatures are found by asking.
   */
  private static Set<Aggregates.Signature> signatures(String name) {
    List<List<SqlType>> candidates = new ArrayList<>(List.of(List.of()));
    for (Kind kind : EnumSet.range(Kind.BOOLEAN, Kind.JSONB)) {
      candidates.addAll(
          List.of(List.of(SqlType.of(kind)), List.of(SqlType.of(kind), SqlType.UNKNOWN)));
    }
    Set<Aggregates.Signature> signatures = new LinkedHashSet<>();
    candidates.forEach(arguments -> resolved(name, arguments).ifPresent(signatures::add));
    return signatures;
  }

  private static Optional<Aggregates.Signature> resolved(String name, List<SqlType> arguments) {
    try {
      return Optional.of(Aggregates.resolve(name, arguments));
    } catch (SqlException e) {
      return Optional.empty();
    }
  }

  private static DeclaredType declared(SqlType type) {
    return new DeclaredType(type.toString(), type.oid(), type);
  }
}
