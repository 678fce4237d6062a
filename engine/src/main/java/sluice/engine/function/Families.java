package sluice.engine.function;

import java.util.List;
import sluice.engine.function.collection.ArrayFunctions;
import sluice.engine.function.collection.SeriesFunctions;
import sluice.engine.function.compare.Comparisons;
import sluice.engine.function.json.JsonAccess;
import sluice.engine.function.json.JsonBuilding;
import sluice.engine.function.json.JsonEditing;
import sluice.engine.function.jsonpath.JsonPath;
import sluice.engine.function.number.FloatFunctions;
import sluice.engine.function.number.IntegerFunctions;
import sluice.engine.function.number.NumericFunctions;
import sluice.engine.function.number.NumericPowers;
import sluice.engine.function.number.Trigonometry;
import sluice.engine.function.ordered.OrderedSetFunctions;
import sluice.engine.function.pattern.LikeFunctions;
import sluice.engine.function.pattern.RegexFunctions;
import sluice.engine.function.session.CatalogFunctions;
import sluice.engine.function.session.PrivilegeFunctions;
import sluice.engine.function.session.SessionFunctions;
import sluice.engine.function.template.TemplateFunctions;
import sluice.engine.function.text.BinaryFunctions;
import sluice.engine.function.text.StringEditing;
import sluice.engine.function.text.StringFormatting;
import sluice.engine.function.text.StringFunctions;
import sluice.engine.function.time.ClockFunctions;
import sluice.engine.function.time.DateTimeFields;
import sluice.engine.function.time.DateTimeFunctions;
import sluice.engine.function.time.DateTimeOperators;
import sluice.engine.function.time.Truncation;

/** The classes whose methods are SQL functions. Each is a section of the manual. */
final class Families {
  static final List<Class<?>> ALL =
      List.of(
          Comparisons.class,
          IntegerFunctions.class,
          FloatFunctions.class,
          NumericFunctions.class,
          NumericPowers.class,
          Trigonometry.class,
          StringFunctions.class,
          StringEditing.class,
          StringFormatting.class,
          LikeFunctions.class,
          RegexFunctions.class,
          BinaryFunctions.class,
          DateTimeOperators.class,
          DateTimeFunctions.class,
          DateTimeFields.class,
          Truncation.class,
          ClockFunctions.class,
          TemplateFunctions.class,
          JsonAccess.class,
          JsonBuilding.class,
          JsonEditing.class,
          JsonPath.class,
          ArrayFunctions.class,
          SeriesFunctions.class,
          OrderedSetFunctions.class,
          SessionFunctions.class,
          PrivilegeFunctions.class,
          CatalogFunctions.class);

  private Families() {}
}
