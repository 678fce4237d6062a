package sluice.planner.bind;

import static sluice.planner.bind.Errors.error;
import static sluice.values.error.SqlState.DUPLICATE_COLUMN;
import static sluice.values.error.SqlState.INVALID_OBJECT_DEFINITION;
import static sluice.values.error.SqlState.SYNTAX_ERROR;
import static sluice.values.error.SqlState.WRONG_OBJECT_TYPE;

import java.util.List;
import java.util.Map;
import org.apache.calcite.sql.SqlIdentifier;
import org.apache.calcite.sql.SqlNode;
import sluice.parser.syntax.Declaration;
import sluice.parser.syntax.ObjectKind;
import sluice.planner.statement.Definition;
import sluice.planner.statement.Mention;
import sluice.planner.statement.Statement;
import sluice.values.catalog.ColumnDefinition;
import sluice.values.catalog.Relation;
import sluice.values.plan.Plan;
import sluice.values.type.Field;

/** Binds the statements that change the catalog or the queries that run. */
final class DeclarationBinder {
  private DeclarationBinder() {}

  static Statement bind(Declaration declaration, Binding binding) {
    if (declaration instanceof Declaration.CreateTableAs create) {
      return tableAs(create, binding);
    }
    if (declaration instanceof Declaration.AdvanceWatermark advance) {
      return advance(advance, binding);
    }
    if (declaration instanceof Declaration.CreateSchema create) {
      return new Definition.CreateSchema(create.name(), create.ifNotExists(), create.owner());
    }
    if (declaration instanceof Declaration.CreateSink create) {
      return sink(create, binding);
    }
    if (declaration instanceof Declaration.AlterSink alter) {
      return new Definition.AlterSink(Binding.mention(alter.name()), alter.options());
    }
    if (declaration instanceof Declaration.CreateFunction create) {
      return new Definition.CreateFunction(
          binding.nameForNew(create.name()),
          create.ifNotExists(),
          create.orReplace(),
          create.className(),
          create.jar());
    }
    if (declaration instanceof Declaration.Drop drop) {
      return new Definition.Drop(
          target(drop.what()),
          Binding.mentions(drop.names()),
          drop.ifExists(),
          drop.cascade(),
          drop.immediate());
    }
    if (declaration instanceof Declaration.Truncate truncate) {
      return new Definition.Truncate(
          truncate.names().stream()
              .map(name -> WriteTarget.writable(binding.relation(name), name, "truncate"))
              .distinct()
              .toList());
    }
    if (declaration instanceof Declaration.SetOptions set) {
      return new Definition.SetOptions(stream(set.stream(), binding), set.options());
    }
    if (declaration instanceof Declaration.AlterQuery alter) {
      return new Definition.AlterQuery(Binding.mention(alter.name()), alter.options());
    }
    if (declaration instanceof Declaration.PauseQuery pause) {
      return new Definition.PauseQuery(
          Binding.mention(pause.name()), pause.paused(), pause.immediate());
    }
    return stored(declaration, binding.withoutParameters());
  }

  /** The definitions that are kept as written, and so have no parameters. */
  private static Statement stored(Declaration declaration, Binding binding) {
    if (declaration instanceof Declaration.CreateRelation create) {
      return RelationBinder.create(create, binding);
    }
    if (declaration instanceof Declaration.AddColumn add) {
      return RelationBinder.addColumn(add, binding);
    }
    if (declaration instanceof Declaration.CreateQuery create) {
      return new InsertBinder(create.insert(), binding).named(create);
    }
    if (declaration instanceof Declaration.CreateView create) {
      Plan plan = columnsOf(create.query(), create.columns(), binding);
      Relation view =
          new Relation(
              0,
              binding.nameForNew(create.name()),
              Relation.Sort.VIEW,
              plan.fields().stream().map(ColumnDefinition::of).toList(),
              List.of(),
              List.of(),
              null,
              Map.of(),
              new Relation.View(plan, create.sql(), binding.uses()),
              0,
              false);
      return new Definition.CreateRelation(view, false, create.orReplace(), null);
    }
    Declaration.CreateMaterializedView create = (Declaration.CreateMaterializedView) declaration;
    Plan plan = columnsOf(create.query(), create.columns(), binding);
    Mention name = Binding.mention(create.name());
    return new Definition.CreateQuery(
        name,
        create.ifNotExists(),
        true,
        create.options(),
        name,
        List.of(),
        plan,
        SideClauses.of(create.clauses(), binding),
        binding.uses(),
        create.sql());
  }

  static Definition.Target target(ObjectKind kind) {
    return Definition.Target.valueOf(kind.name());
  }

  private static Statement tableAs(Declaration.CreateTableAs create, Binding binding) {
    Plan plan = columnsOf(create.query(), create.columns(), binding);
    return new Definition.CreateTableAs(
        binding.nameForNew(create.name()),
        create.withData() ? plan : new Plan.Rows(List.of(), plan.fields()),
        create.ifNotExists());
  }

  /** A query whose columns become a relation's. */
  private static Plan columnsOf(SqlNode node, List<SqlIdentifier> names, Binding binding) {
    Query query = QueryBinder.bind(node, Scope.root(binding, Clause.SELECT)).withoutRecords();
    if (names.size() > query.positions().size()) {
      throw error(
          SYNTAX_ERROR,
          names.get(query.positions().size()),
          "too many column names were specified");
    }
    Plan plan = Query.renamed(query.settled(List.of(), binding.conversions), names);
    List<String> labels = Field.names(plan.fields());
    for (int i = 0; i < labels.size(); i++) {
      if (labels.indexOf(labels.get(i)) < i) {
        throw error(
                DUPLICATE_COLUMN,
                query.positions().get(i),
                "column \"%s\" specified more than once",
                labels.get(i))
            .withHint("Give it another name with AS.");
      }
    }
    return plan;
  }

  private static Statement sink(Declaration.CreateSink create, Binding binding) {
    Relation relation = binding.relation(create.relation());
    if (relation.view() != null || relation.sort() == Relation.Sort.SYSTEM) {
      throw error(
              WRONG_OBJECT_TYPE, create.relation(), "a sink cannot send %s", relation.describe())
          .withHint("Name a stream, a table or a materialized view.");
    }
    return new Definition.CreateSink(
        create.name(), create.ifNotExists(), relation, create.options());
  }

  private static Relation stream(SqlIdentifier name, Binding binding) {
    Relation relation = binding.relation(name);
    if (!relation.isStream()) {
      throw error(WRONG_OBJECT_TYPE, name, "%s is not a stream", relation.describe());
    }
    return relation;
  }

  private static Statement advance(Declaration.AdvanceWatermark advance, Binding binding) {
    Relation stream = stream(advance.stream(), binding);
    Relation.Watermark watermark = stream.watermark();
    if (watermark == null) {
      throw error(
              INVALID_OBJECT_DEFINITION, advance.stream(), "%s has no watermark", stream.describe())
          .withHint(stream.watermarkHint(null));
    }
    Operand time = Scope.root(binding, Clause.CONSTANT).expressions().operand(advance.time());
    return new Definition.AdvanceWatermark(
        stream,
        binding.conversions.argument(
            time,
            stream.columns().get(watermark.column()).type().unlimited(),
            "ADVANCE WATERMARK"));
  }
}
