package sluice.values.resolve;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.function.Category;
import sluice.values.function.Coercions;
import sluice.values.type.Field;
import sluice.values.type.Kind;
import sluice.values.type.SqlType;
import sluice.values.type.Types;

/** Chooses among the overloads of a name, in the steps that Postgres takes. */
final class Resolution {
  private final List<SqlType> arguments;

  Resolution(List<SqlType> arguments) {
    this.arguments = arguments;
  }

  /** The best matches: none if no overload fits, and several if the call is ambiguous. */
  List<Routine> best(List<Routine> overloads) {
    List<Routine> candidates = keep(overloads, routine -> routine.takes(arguments.size()));
    List<Routine> exact = keep(candidates, this::isExact);
    if (!exact.isEmpty()) {
      return exact;
    }
    candidates = keep(candidates, routine -> accepts(routine, arguments));
    candidates = mostMatches(candidates, DeclaredType::is);
    candidates =
        mostMatches(
            candidates,
            (declared, type) ->
                declared.is(type)
                    || (Category.isPreferred(declared.concrete())
                        && Category.of(declared.concrete()) == Category.of(type)));
    if (candidates.size() > 1) {
      candidates = settleUnknowns(candidates);
    }
    return candidates.size() > 1 ? assumeOneType(candidates) : candidates;
  }

  Overload bind(Routine routine) {
    List<SqlType> parameters = new ArrayList<>();
    for (int i = 0; i < arguments.size(); i++) {
      SqlType argument = arguments.get(i);
      DeclaredType declared = routine.parameter(i);
      SqlType wanted =
          declared.equals(DeclaredType.ANY)
              ? Coercions.candidate(List.of(argument))
              : concrete(declared, routine);
      boolean fits =
          argument.oid() == wanted.oid()
              || (argument.kind() == Kind.VARCHAR && declared.is(SqlType.TEXT));
      parameters.add(fits ? argument : wanted);
    }
    List<Field> columns = new ArrayList<>();
    for (int i = 0; i < routine.columns().size(); i++) {
      columns.add(new Field(routine.columns().get(i), concrete(routine.results().get(i), routine)));
    }
    return new Overload(
        routine.signature(),
        List.copyOf(parameters),
        concrete(routine.results().get(0), routine),
        List.copyOf(columns));
  }

  /** For an operator, an operand of unknown type is first taken to have the other's type. */
  private boolean isExact(Routine routine) {
    for (int i = 0; i < arguments.size(); i++) {
      boolean borrows =
          routine.isOperator() && arguments.size() == 2 && isUnknown(arguments.get(i));
      if (!routine.parameter(i).is(arguments.get(borrows ? 1 - i : i))) {
        return false;
      }
    }
    return true;
  }

  private static boolean accepts(Routine routine, List<SqlType> types) {
    for (int i = 0; i < types.size(); i++) {
      SqlType type = types.get(i);
      DeclaredType declared = routine.parameter(i);
      boolean fits =
          declared.concrete() != null
              ? Coercions.allows(type, declared.concrete(), Coercions.Context.IMPLICIT)
              : type.kind() == Kind.ARRAY
                  ? !declared.equals(DeclaredType.NON_ARRAY)
                      && !declared.equals(DeclaredType.COMPATIBLE)
                  : !declared.isAnyArray() || isUnknown(type);
      if (!fits) {
        return false;
      }
    }
    List<SqlType> compatible = elements(routine, types, true);
    SqlType common = Coercions.candidate(compatible);
    return elements(routine, types, false).stream().distinct().count() <= 1
        && compatible.stream()
            .allMatch(
                type ->
                    Category.of(type) == Category.of(common)
                        && Coercions.allows(type, common, Coercions.Context.IMPLICIT));
  }

  /** What the known arguments say that one family of polymorphic types stands for. */
  private static List<SqlType> elements(Routine routine, List<SqlType> types, boolean compatible) {
    List<SqlType> elements = new ArrayList<>();
    for (int i = 0; i < types.size(); i++) {
      DeclaredType declared = routine.parameter(i);
      if (declared.concrete() == null
          && !declared.equals(DeclaredType.ANY)
          && declared.isCompatible() == compatible
          && !isUnknown(types.get(i))) {
        elements.add(
            (declared.isAnyArray() ? Types.element(types.get(i)) : types.get(i)).unlimited());
      }
    }
    return elements;
  }

  private SqlType concrete(DeclaredType declared, Routine routine) {
    if (declared.concrete() != null) {
      return declared.concrete();
    }
    List<SqlType> elements = elements(routine, arguments, declared.isCompatible());
    if (elements.isEmpty() && !declared.isCompatible()) {
      throw new SqlException(
          SqlState.DATATYPE_MISMATCH,
          "could not determine polymorphic type because input has type unknown");
    }
    SqlType element = Coercions.candidate(elements);
    if (declared.isAnyArray() && element.kind() == Kind.ARRAY) {
      throw SqlException.unsupported("an array of more than one dimension", "Use jsonb.");
    }
    return declared.isAnyArray() ? SqlType.arrayOf(element) : element;
  }

  private List<Routine> mostMatches(
      List<Routine> candidates, BiPredicate<DeclaredType, SqlType> matches) {
    List<Routine> best = new ArrayList<>();
    int most = 0;
    for (Routine routine : candidates) {
      int count = 0;
      for (int i = 0; i < arguments.size(); i++) {
        count +=
            !isUnknown(arguments.get(i)) && matches.test(routine.parameter(i), arguments.get(i))
                ? 1
                : 0;
      }
      if (count > most) {
        best.clear();
        most = count;
      }
      if (count == most) {
        best.add(routine);
      }
    }
    return best;
  }

  /** An unknown argument is a string if any candidate takes one, else what they all take. */
  private List<Routine> settleUnknowns(List<Routine> candidates) {
    List<Routine> kept = candidates;
    for (int i = 0; i < arguments.size(); i++) {
      if (!isUnknown(arguments.get(i))) {
        continue;
      }
      int position = i;
      Set<Category> categories = EnumSet.noneOf(Category.class);
      candidates.forEach(
          routine -> categories.add(Category.of(routine.parameter(position).concrete())));
      if (categories.size() > 1 && !categories.contains(Category.STRING)) {
        return candidates;
      }
      List<Routine> fitting =
          keep(
              candidates,
              routine ->
                  categories.size() == 1
                      || Category.of(routine.parameter(position).concrete()) == Category.STRING);
      List<Routine> preferred =
          keep(fitting, routine -> Category.isPreferred(routine.parameter(position).concrete()));
      kept = keep(kept, (preferred.isEmpty() ? fitting : preferred)::contains);
    }
    return kept.isEmpty() ? candidates : kept;
  }

  private List<Routine> assumeOneType(List<Routine> candidates) {
    List<SqlType> known =
        arguments.stream()
            .filter(type -> !isUnknown(type))
            .map(SqlType::unlimited)
            .distinct()
            .toList();
    if (known.size() != 1) {
      return candidates;
    }
    List<Routine> kept =
        keep(
            candidates,
            routine -> accepts(routine, Collections.nCopies(arguments.size(), known.get(0))));
    return kept.size() == 1 ? kept : candidates;
  }

  private static boolean isUnknown(SqlType type) {
    return type.kind() == Kind.UNKNOWN;
  }

  private static List<Routine> keep(List<Routine> routines, Predicate<Routine> test) {
    return routines.stream().filter(test).toList();
  }
}
