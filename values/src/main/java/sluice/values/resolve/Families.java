package sluice.values.resolve;

import java.util.List;
import sluice.values.function.collection.ArrayFunctions;
import sluice.values.function.collection.SeriesFunctions;
import sluice.values.function.compare.Comparisons;
import sluice.values.function.json.JsonAccess;
import sluice.values.function.json.JsonBuilding;
import sluice.values.function.json.JsonEditing;
import sluice.values.function.jsonpath.JsonPath;
import sluice.values.function.number.FloatFunctions;
import sluice.values.function.number.IntegerFunctions;
import sluice.values.function.number.NumericFunctions;
import sluice.values.function.number.NumericPowers;
import sluice.values.function.number.Trigonometry;
import sluice.values.function.ordered.OrderedSetFunctions;
import sluice.values.function.pattern.LikeFunctions;
import sluice.values.function.pattern.RegexFunctions;
import sluice.values.function.session.CatalogFunctions;
import sluice.values.function.session.PrivilegeFunctions;
import sluice.values.function.session.SessionFunctions;
import sluice.values.function.template.TemplateFunctions;
import sluice.values.function.text.BinaryFunctions;
import sluice.values.function.text.StringEditing;
import sluice.values.function.text.StringFormatting;
import sluice.values.function.text.StringFunctions;
import sluice.values.function.time.ClockFunctions;
import sluice.values.function.time.DateTimeFields;
import sluice.values.function.time.DateTimeFunctions;
import sluice.values.function.time.DateTimeOperators;
import sluice.values.function.time.Truncation;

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
