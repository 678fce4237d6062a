package sluice.planner.continuous;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import sluice.api.runtime.FunctionType;
import sluice.engine.continuous.plan.Dataflow;
import sluice.engine.continuous.plan.Node;
import sluice.engine.plugin.Layouts;
import sluice.planner.statement.SideClause;
import sluice.values.catalog.Relation;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.plan.Plan;
import sluice.values.type.Field;

/** Plans calls of process functions. */
final class ProcessPlanner {
  private final Draft draft;
  private final OperatorPlanner operators;

  /** A call of a function, and the clauses that take its tags. */
  static final class Call {
    final Plan.Process plan;
    final FunctionType type;
    final List<Dataflow.Side> sides = new ArrayList<>();

    private Call(Plan.Process plan, FunctionType type) {
      this.plan = plan;
      this.type = type;
    }

    /**
     * Whether a clause is about one of the tags. Without {@code OF}, {@code late} on a window
     * function means the rows that missed their window.
     */
    boolean takes(SideClause clause) {
      String tag = clause.tag().name();
      return type.tags().containsKey(tag)
          && !clause.ofResult()
          && (clause.input() != null
              ? clause.input().name().equals(plan.alias())
              : !(type.sort().takesWindows() && tag.equals(Dataflow.LATE)));
    }

    SideRow row(String tag) {
      return SideRow.of(
          Layouts.output(
              requireNonNull(type.tags().get(tag)),
              type,
              plan.arguments().stream().map(Plan.Argument::fields).toList()),
          Set.of(plan.alias()));
    }
  }

  ProcessPlanner(Draft draft, OperatorPlanner operators) {
    this.draft = draft;
    this.operators = operators;
  }

  /**
   * What a function emits need not be in step with the watermark, so none of its columns is event
   * time within the query. One that is named as an input's can be in the target, whose readers find
   * its late rows.
   */
  Part plan(Plan.Process process) {
    String name = process.function().describe();
    FunctionType type = draft.context().namespace().load(process.function()).process();
    if (type == null) {
      throw new SqlException(SqlState.WRONG_OBJECT_TYPE, name + " is not a process function");
    }
    if (type.sort().takesWindows() && draft.options().corrects()) {
      throw draft.refusal(
          name + " with emit = 'updates' or allowed_lateness",
          "A window function is called once for each window. Read a stream whose WATERMARK has a longer delay, and take the rest with a late clause.");
    }
    List<Part> parts = process.inputs().stream().map(operators::plan).toList();
    if (parts.stream().anyMatch(Part::updates)) {
      throw draft.refusal(
          name + " over rows that can change", "Give it a stream, or a result that only appends.");
    }
    parts.forEach(part -> useTime(part, type));
    Call call = new Call(process, type);
    draft.calls().add(call);
    List<Draft.Input> inputs = parts.stream().flatMap(part -> part.inputs().stream()).toList();
    boolean everyMove =
        inputs.stream()
            .allMatch(
                input ->
                    input.relation == null
                        || input.relation.watermark() == null
                        || input.relation.watermark().origin() == Relation.Origin.DECLARED);
    return new Part(
        () ->
            new Node.Process(
                process.function(),
                type.sort().name(),
                IntStream.range(0, parts.size())
                    .mapToObj(i -> argument(process.arguments().get(i), parts.get(i)))
                    .toList(),
                type.sort().takesWindows(),
                everyMove,
                List.copyOf(call.sides),
                process.fields()),
        process.fields(),
        false,
        process.fields().stream().map(field -> role(field, parts)).toList(),
        List.of(),
        inputs);
  }

  private static Part.Role role(Field output, List<Part> inputs) {
    for (Part input : inputs) {
      int time = timeColumn(input);
      if (time >= 0
          && input.roles().get(time).bound() == Part.Bound.NONE
          && input.fields().get(time).name().equals(output.name())
          && input.fields().get(time).type().kind() == output.type().kind()) {
        return new Part.Role(null, Part.Bound.NONE, null, null, -1, EventTime.SETTLED);
      }
    }
    return Part.Role.PLAIN;
  }

  private static void useTime(Part part, FunctionType type) {
    boolean windows = type.sort().takesWindows();
    int column = windows ? part.width() - 1 : timeColumn(part);
    EventTime time = column < 0 ? null : part.roles().get(column).time();
    if (time != null) {
      time.use(windows ? new Dataflow.Lateness(null, 0) : null);
    }
  }

  private static Node.Argument argument(Plan.Argument argument, Part part) {
    return new Node.Argument(
        part.node().get(),
        argument.columns(),
        argument.keys(),
        timeColumn(part),
        part.inputs().stream().anyMatch(input -> input.time >= 0 && !input.lookup));
  }

  /** Of a row's own time and its window's end, its own time says more. */
  private static int timeColumn(Part part) {
    return IntStream.range(0, part.width())
        .filter(column -> part.roles().get(column).time() != null)
        .boxed()
        .min(Comparator.comparing(column -> part.roles().get(column).bound()))
        .orElse(-1);
  }
}
