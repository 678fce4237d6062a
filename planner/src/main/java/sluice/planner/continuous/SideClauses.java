package sluice.planner.continuous;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Origin;
import sluice.planner.bind.Identifiers;
import sluice.planner.statement.Mention;
import sluice.planner.statement.SideClause;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;

/**
 * Attaches each side clause to the place where its rows leave, and refuses one that could never
 * take a row.
 */
final class SideClauses {
  private static final List<String> BUILT_IN =
      List.of(
          Dataflow.LATE,
          Dataflow.ERROR,
          Dataflow.UNMATCHED,
          Dataflow.DUPLICATE,
          Dataflow.MALFORMED);

  private final Draft draft;
  private final Tables tables;
  private final Part result;

  /** The inputs that clauses can name. A lookup's table is not one. */
  private final List<Draft.Input> inputs;

  private final List<Dataflow.Route> results = new ArrayList<>();
  private final List<Dataflow.Catch> errors = new ArrayList<>();
  private final Set<List<Object>> used = new HashSet<>();

  SideClauses(Draft draft, Tables tables, Part result) {
    this.draft = draft;
    this.tables = tables;
    this.result = result;
    List<Draft.Input> named =
        draft.inputs().stream().filter(input -> input.relation != null && !input.lookup).toList();
    inputs = named.isEmpty() ? draft.inputs() : named;
  }

  List<Dataflow.Route> results() {
    return results;
  }

  List<Dataflow.Catch> errors() {
    return errors;
  }

  void bind(SideClause clause) {
    try {
      String tag = clause.tag().name();
      List<ProcessPlanner.Call> calls =
          draft.calls().stream().filter(call -> call.takes(clause)).toList();
      if (!calls.isEmpty() && !tag.equals("kept") && !tag.equals("filtered")) {
        calls.forEach(call -> bindDeclaredTag(clause, call));
        return;
      }
      if (BUILT_IN.contains(tag)) {
        checkBuiltIn(clause, tag);
      }
      switch (tag) {
        case Dataflow.LATE -> bindLate(clause);
        case Dataflow.ERROR -> bindError(clause);
        case Dataflow.UNMATCHED, Dataflow.DUPLICATE -> bindLoss(clause, tag);
        case Dataflow.MALFORMED ->
            throw never(
                clause,
                "a query reads rows that are already stored",
                "Put the clause on CREATE STREAM or COPY.");
        case "kept", "filtered" ->
            throw new SqlException(
                    SqlState.RESERVED_NAME,
                    "\"" + tag + "\" is an outcome in the ledger, and cannot be a tag")
                .withHint("Choose another tag.");
        default -> bindOwnTag(clause);
      }
    } catch (SqlException error) {
      throw error.at(clause.tag().position());
    }
  }

  private static void checkBuiltIn(SideClause clause, String tag) {
    if (clause.when() != null) {
      throw syntax(
          "side output \"" + tag + "\" is built in, and takes no WHEN",
          "Use a tag of your own for a condition.");
    }
    if (clause.copies() && !tag.equals(Dataflow.LATE)) {
      throw syntax(
          "side output \"" + tag + "\" takes rows that cannot go on, so it cannot be ALSO",
          "Use ELSE.");
    }
    if (clause.ofResult() && !tag.equals(Dataflow.ERROR)) {
      throw never(
          clause,
          "it takes rows of an input, not of the result",
          "Name an input after OF, or leave OF out.");
    }
  }

  private void bindDeclaredTag(SideClause clause, ProcessPlanner.Call call) {
    if (clause.when() != null) {
      throw syntax(
          "side output \"%s\" is a tag of %s, and takes no WHEN"
              .formatted(clause.tag().name(), call.plan.function().describe()),
          "Filter its table in a further query, or name an input after OF.");
    }
    claim(clause, call);
    call.sides.add(tables.side(clause, call.row(clause.tag().name())));
  }

  private void bindOwnTag(SideClause clause) {
    if (clause.ofResult()) {
      claim(clause, result);
      SideRow row =
          SideRow.of(result.fields(), Set.of("result"))
              .owning(IntStream.range(0, result.width()).boxed().toList())
              .timed(result.updates() ? List.of() : result.roles());
      results.add(
          new Dataflow.Route(
              Dataflow.Takes.MATCHING,
              when(clause, row, result.updates()),
              clause.copies(),
              tables.side(clause, row)));
      return;
    }
    boolean takesRest = clause.when() == null && !clause.copies();
    if (takesRest
        && !draft.calls().isEmpty()
        && inputs.stream().allMatch(input -> input.where.equals(Expr.TRUE))) {
      String declared =
          draft.calls().stream()
              .flatMap(call -> call.type.tags().keySet().stream())
              .map(Identifiers::quote)
              .collect(Collectors.joining(", "));
      throw syntax(
          "side output \""
              + clause.tag().name()
              + "\" is not a tag that a function of the query declares",
          declared.isEmpty()
              ? "Declare the OutputTag as a field of the function."
              : "The declared tags are: " + declared + ".");
    }
    List<Draft.Input> chosen =
        covered(clause).stream()
            .filter(input -> !takesRest || !input.where.equals(Expr.TRUE))
            .toList();
    if (chosen.isEmpty()) {
      throw syntax(
          "side output \""
              + clause.tag().name()
              + "\" has no WHEN, and there is no WHERE on its input whose rest it could take",
          "Add WHEN and a condition, or use a built-in tag: " + String.join(", ", BUILT_IN) + ".");
    }
    for (Draft.Input input : chosen) {
      claim(clause, input);
      List<Part.Role> roles =
          IntStream.range(0, input.rows.width())
              .mapToObj(column -> Part.Role.PLAIN.withTime(column == input.time ? input : null))
              .toList();
      SideRow row = input.row().withTimeOf(input).timed(roles);
      Expr when = when(clause, row, input.relation != null && !input.relation.isStream());
      input.routes.add(
          new Dataflow.Route(
              takesRest ? Dataflow.Takes.TURNED_DOWN : Dataflow.Takes.MATCHING,
              when,
              clause.copies(),
              tables.side(clause, row)));
    }
  }

  private void bindLate(SideClause clause) {
    List<Draft.Input> covered = covered(clause);
    List<Draft.Input> timed = covered.stream().filter(input -> input.time >= 0).toList();
    if (timed.isEmpty()) {
      Relation relation = covered.get(0).relation;
      throw new SqlException(
              SqlState.INVALID_OBJECT_DEFINITION,
              "side output \"late\" needs event time, but "
                  + (relation == null ? "its input" : relation.describe())
                  + " has no watermark")
          .withHint(relation == null ? "Leave the clause out." : relation.watermarkHint(null));
    }
    for (Draft.Input input : timed) {
      claim(clause, input);
      if (clause.copies() && input.lateness != null) {
        throw new SqlException(
                SqlState.INVALID_OBJECT_DEFINITION,
                "ALSO SIDE OUTPUT late lets late rows go on, but this query cannot use the late rows of \""
                    + input.name()
                    + "\"")
            .withHint("Use ELSE. To keep windows open for longer, set allowed_lateness.");
      }
      input.lateness = Objects.requireNonNullElse(input.lateness, Dataflow.Lateness.BEHIND);
      input.routes.add(
          new Dataflow.Route(
              Dataflow.Takes.LATE,
              Expr.TRUE,
              clause.copies(),
              tables.side(clause, input.row().withTimeOf(input).adding(Dataflow.Added.WATERMARK))));
    }
  }

  private void bindError(SideClause clause) {
    if (clause.ofResult()) {
      addCatch(clause, Origin.NO_INPUT, SideRow.of(List.of(), Set.of()));
    } else if (inputs.size() == 1) {
      addCatch(clause, Dataflow.Catch.ANY, covered(clause).get(0).row().withTimeOf(inputs.get(0)));
    } else if (clause.input() == null) {
      addCatch(
          clause, Dataflow.Catch.ANY, SideRow.of(List.of(), Set.of()).withTimeOf(inputs.get(0)));
    } else {
      covered(clause)
          .forEach(
              input ->
                  addCatch(clause, draft.inputs().indexOf(input), input.row().withTimeOf(input)));
    }
  }

  private void addCatch(SideClause clause, int input, SideRow row) {
    claim(clause, input);
    errors.add(
        new Dataflow.Catch(
            input,
            tables.side(
                clause,
                row.adding(Dataflow.Added.CODE, Dataflow.Added.ERROR, Dataflow.Added.ROW))));
  }

  private void bindLoss(SideClause clause, String tag) {
    List<Draft.Loss> losses = draft.losses().stream().filter(loss -> loss.tag.equals(tag)).toList();
    boolean unambiguous =
        losses.isEmpty()
            || clause.input() == null && losses.size() == 1 && tag.equals(Dataflow.DUPLICATE);
    List<Draft.Input> covered = unambiguous ? draft.inputs() : covered(clause);
    List<Draft.Loss> chosen =
        losses.stream().filter(loss -> !Collections.disjoint(loss.rows.inputs(), covered)).toList();
    if (chosen.isEmpty()) {
      throw tag.equals(Dataflow.DUPLICATE)
          ? never(
              clause,
              "the query has no keep-first de-duplication of these rows",
              "Add QUALIFY row_number() OVER (PARTITION BY key) = 1, without ORDER BY or ordered by event time.")
          : never(
              clause,
              "the query has no inner interval, window, as-of or lookup join of these rows",
              "An outer join keeps a row without a partner, and in a plain join one can always still come.");
    }
    for (Draft.Loss loss : chosen) {
      claim(clause, loss);
      loss.side = tables.side(clause, lostRow(loss, covered));
    }
  }

  /**
   * A lost row's own columns are those of its input, if they are all still there; otherwise all
   * that it has.
   */
  private static SideRow lostRow(Draft.Loss loss, List<Draft.Input> covered) {
    Part rows = loss.rows;
    Draft.Input input = rows.inputs().stream().filter(covered::contains).findFirst().orElseThrow();
    SideRow row =
        SideRow.of(rows.fields(), input.names())
            .withTimeOf(input)
            .timed(loss.timed ? rows.roles() : List.of());
    List<Integer> own =
        input.row().own().stream()
            .map(
                column ->
                    IntStream.range(0, rows.width())
                        .filter(
                            c ->
                                rows.roles().get(c).input() == input
                                    && rows.roles().get(c).column() == column)
                        .findFirst()
                        .orElse(-1))
            .toList();
    return own.contains(-1) ? row : row.owning(own);
  }

  /** The inputs that a clause is about. */
  private List<Draft.Input> covered(SideClause clause) {
    Mention of = clause.input();
    List<Draft.Input> chosen = of == null ? inputs : named(of);
    if (chosen.stream()
        .anyMatch(input -> !input.row().ownFields().equals(chosen.get(0).row().ownFields()))) {
      throw new SqlException(
              SqlState.AMBIGUOUS_COLUMN,
              "side output \""
                  + clause.tag().name()
                  + "\" could take rows of several inputs, whose columns differ")
          .withHint("Name one with OF: " + choices(chosen) + ".");
    }
    return chosen;
  }

  private List<Draft.Input> named(Mention of) {
    List<Draft.Input> byAlias =
        inputs.stream().filter(input -> input.aliases.indexOf(of.name()) == 0).toList();
    List<Draft.Input> found =
        byAlias.isEmpty()
            ? inputs.stream().filter(input -> input.names().contains(of.name())).toList()
            : byAlias;
    if (!found.isEmpty()) {
      return found;
    }
    boolean lookup = draft.inputs().stream().anyMatch(input -> input.names().contains(of.name()));
    throw new SqlException(
            lookup ? SqlState.INVALID_OBJECT_DEFINITION : SqlState.UNDEFINED_TABLE,
            "\""
                + of
                + (lookup
                    ? "\" is only looked up, so none of its rows can be diverted"
                    : "\" is not an input of this query"))
        .withHint("OF takes RESULT, or an input: " + choices(inputs) + ".")
        .at(of.position());
  }

  private static String choices(List<Draft.Input> among) {
    return among.stream()
        .map(input -> input.aliases.isEmpty() ? input.name() : input.aliases.get(0))
        .distinct()
        .collect(Collectors.joining(", "));
  }

  private Expr when(SideClause clause, SideRow row, boolean retractable) {
    if (clause.when() == null) {
      return Expr.TRUE;
    }
    List<Integer> visible = row.visible(false);
    Expr condition =
        draft.withValues(Exprs.renumber(clause.when().bind(row.scope(visible)), visible::get));
    draft.requireRepeatable(condition, retractable);
    return condition;
  }

  private void claim(SideClause clause, Object place) {
    if (!used.add(List.of(clause.tag().name(), place))) {
      throw new SqlException(
              SqlState.DUPLICATE_OBJECT,
              "side output \"" + clause.tag().name() + "\" is used twice for the same rows")
          .withHint("Give each clause a tag of its own. Several may write to one table.");
    }
  }

  private static SqlException never(SideClause clause, String reason, String hint) {
    return new SqlException(
            SqlState.INVALID_OBJECT_DEFINITION,
            "side output \"" + clause.tag().name() + "\" would never get a row: " + reason)
        .withHint(hint);
  }

  private static SqlException syntax(String message, String hint) {
    return new SqlException(SqlState.SYNTAX_ERROR, message).withHint(hint);
  }
}
