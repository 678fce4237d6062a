package sluice.values.compile;

import java.lang.reflect.Constructor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.codehaus.commons.compiler.CompileException;
import org.codehaus.commons.compiler.InternalCompilerException;
import org.codehaus.janino.SimpleCompiler;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.type.Formats;
import sluice.values.type.SqlType;

/** The source of one generated class, as it is being written. */
final class KernelSource {
  /** Keeps every method well below the size at which HotSpot stops compiling. */
  static final int METHOD_CHARACTERS = 3000;

  private static final int LONGEST_REMEMBERED = 100_000;
  private static final String BIND_PARAMETERS =
      Batch.class.getName() + " input, Object[] constants";
  private static final RecentValues<String, Constructor<? extends Kernel>> CLASSES =
      new RecentValues<>(1024);

  private final StringBuilder members = new StringBuilder();
  private final List<String> bindings = new ArrayList<>();
  private final List<Object> constants = new ArrayList<>();
  private final Map<String, String> fieldsByValue = new HashMap<>();
  private final Map<SqlType, String> types = new HashMap<>();
  private int names;
  private boolean largeValues;

  /** A class, and the constants that its instances are bound to. */
  static final class Compiled {
    private final Constructor<? extends Kernel> constructor;
    private final Object[] constants;

    private Compiled(Constructor<? extends Kernel> constructor, Object[] constants) {
      this.constructor = constructor;
      this.constants = constants;
    }

    Object[] constants() {
      return constants;
    }

    Kernel newKernel() {
      try {
        return constructor.newInstance();
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  /** Notes code whose time or memory for one row has no small bound. */
  void handleLargeValues() {
    largeValues = true;
  }

  /** What the loop does before each row. */
  String startRow() {
    return largeValues ? "rowBytes = 0;\nenvironment.checkCancelled();\n" : "";
  }

  String name(String prefix) {
    return prefix + names++;
  }

  /** Declares a pair of local variables, which start as NULL. */
  Code variable(Representation form) {
    String isNull = name("isNull");
    String value = name("value");
    return new Code(
        "boolean "
            + isNull
            + " = true;\n"
            + form.javaType()
            + " "
            + value
            + " = "
            + form.zero()
            + ";\n",
        isNull,
        value,
        form);
  }

  String field(String javaType) {
    String name = name("field");
    members.append(javaType).append(' ').append(name).append(";\n");
    return name;
  }

  /**
   * A field that is set before the loop, from {@code input}, {@code constants} or {@code outputs}.
   */
  String boundField(String javaType, String value) {
    return fieldsByValue.computeIfAbsent(
        value,
        unbound -> {
          String name = field(javaType);
          bindings.add(name + " = " + value + ";\n");
          return name;
        });
  }

  String constant(Object value, Class<?> javaType) {
    String name = javaType.getCanonicalName();
    return boundField(name, "(" + name + ") " + slot(value));
  }

  /** Where a binding finds this value. */
  String slot(Object value) {
    constants.add(value);
    return "constants[" + (constants.size() - 1) + "]";
  }

  String type(SqlType type) {
    return types.computeIfAbsent(type, unbound -> constant(type, SqlType.class));
  }

  /** Moves code into a method, which leaves its result in fields. */
  Code outline(Code code) {
    Code fields =
        new Code(
            "", field("boolean"), field(code.representation().javaType()), code.representation());
    return fields.after(method(code.storeIn(fields), "int row", "row"));
  }

  /** Makes code run only until it has once succeeded. */
  Code once(Code code) {
    Code outlined = outline(code);
    String done = field("boolean");
    return outlined.after(
        "if (!" + done + ") {\n" + outlined.statements() + done + " = true;\n}\n");
  }

  /** Runs any number of self-contained steps in order, in methods of a bounded size. */
  String sequence(List<String> steps) {
    return sequence(steps, "int row", "row");
  }

  Compiled compile(String run) {
    String bind = sequence(bindings, BIND_PARAMETERS, "input, constants");
    String source =
        """
        public final class Loop extends %1$s {
        %2$s[] outputs;
        %3$s environment;
        %4$s formats;
        %5$s
        public void bind(%6$s, %2$s[] outputs, %3$s environment) {
        this.outputs = outputs;
        this.environment = environment;
        formats = environment.formats();
        %7$s}
        %8$s}
        """
            .formatted(
                Kernel.class.getName(),
                ColumnBuilder.class.getName(),
                Environment.class.getName(),
                Formats.class.getName(),
                members,
                BIND_PARAMETERS,
                bind,
                run);
    return new Compiled(
        source.length() > LONGEST_REMEMBERED
            ? load(source)
            : CLASSES.get(source, KernelSource::load),
        constants.toArray());
  }

  private String sequence(List<String> steps, String parameters, String arguments) {
    List<String> calls = new ArrayList<>();
    StringBuilder body = new StringBuilder();
    for (String step : steps) {
      if (body.length() > METHOD_CHARACTERS) {
        calls.add(method(body.toString(), parameters, arguments));
        body.setLength(0);
      }
      body.append(step);
    }
    return calls.isEmpty() ? body.toString() : sequence(calls, parameters, arguments) + body;
  }

  private String method(String body, String parameters, String arguments) {
    String name = name("step");
    members
        .append("void ")
        .append(name)
        .append('(')
        .append(parameters)
        .append(") {\n")
        .append(body)
        .append("}\n");
    return name + "(" + arguments + ");\n";
  }

  private static Constructor<? extends Kernel> load(String source) {
    try {
      SimpleCompiler compiler = new SimpleCompiler();
      compiler.setParentClassLoader(Kernel.class.getClassLoader());
      compiler.cook(source);
      return compiler.getClassLoader().loadClass("Loop").asSubclass(Kernel.class).getConstructor();
    } catch (CompileException | InternalCompilerException | ReflectiveOperationException e) {
      // Methods are kept small, but a class can still outgrow its table of constants.
      if (source.length() > LONGEST_REMEMBERED) {
        throw new SqlException(
                SqlState.STATEMENT_TOO_COMPLEX, "an expression is too large to compile")
            .withHint("Put the values in a table, and join it.");
      }
      throw new IllegalStateException("generated code does not compile:\n" + source, e);
    }
  }
}
