package sluice.values.stored;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

class RecordJsonTest {
  sealed interface Shape {}

  record Circle(long radius) implements Shape {}

  @Stored.As("Square")
  record Box(@Stored.As("side") int width, Fill fill) implements Shape {}

  enum Fill {
    NONE,
    @Stored.As("FULL")
    SOLID
  }

  @Stored("drawing")
  @Stored.Dropped("author")
  record Drawing(
      String name,
      List<Shape> shapes,
      @Stored.Default("{}") Map<String, String> options,
      @Stored.Default("true") boolean shown,
      @Nullable String note) {}

  @Stored("caption")
  record Caption(@Stored.Default("\"untitled\"") @Nullable String text) {}

  private static Drawing read(String json) {
    return RecordJson.read(json.replace('`', '"').getBytes(UTF_8), Drawing.class);
  }

  @Test
  void theStoredFormNamesRecordsAndComponents() {
    Drawing drawing =
        new Drawing("é\"", List.of(new Circle(Long.MIN_VALUE)), Map.of("a", "b"), true, null);
    String json =
        "{\"name\":\"é\\\"\",\"shapes\":[{\"is\":\"Circle\",\"radius\":-9223372036854775808}],\"options\":{\"a\":\"b\"},\"shown\":true}";
    assertEquals(json, new String(RecordJson.write(drawing), UTF_8));
    assertEquals(drawing, read(json));
  }

  @Test
  void declaredChangesKeepOlderDocumentsReadable() {
    Drawing drawing =
        read("{`name`:`a`,`author`:1,`shapes`:[{`is`:`Square`,`side`:2,`fill`:`FULL`}]}");
    assertEquals(new Drawing("a", List.of(new Box(2, Fill.SOLID)), Map.of(), true, null), drawing);
    assertEquals(drawing, RecordJson.read(RecordJson.write(drawing), Drawing.class));
  }

  @Test
  void aNullIsNotTakenForTheDefault() {
    assertEquals(new Caption("untitled"), RecordJson.read("{}".getBytes(UTF_8), Caption.class));
    assertEquals(
        new Caption(null), RecordJson.read(RecordJson.write(new Caption(null)), Caption.class));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {`shapes`:[]}                                             | Drawing lacks its component "name"
          {`name`:`a`}                                              | Drawing lacks its component "shapes"
          {`name`:`a`,`shapes`:[{`is`:`Circle`}]}                   | Circle lacks its component "radius"
          {`name`:`a`,`shapes`:[],`size`:1}                         | Drawing has an unknown component "size"
          {`name`:`a`,`shapes`:[{`is`:`Box`}]}                      | "Box" is no Shape
          {`name`:`a`,`shapes`:[{`is`:`Square`,`side`:1,`fill`:`SOLID`}]} | "SOLID" is no Fill
          {`name`:`a`,`shapes`:[{`is`:`Circle`,`radius`:`1`}]}      | expected a long, but found string
          {`name`:`a`,`shapes`:{}}                                  | expected an array, but found object
          """)
  void anythingElseIsAnError(String json, String cause) {
    SqlException error = assertThrows(SqlException.class, () -> read(json));
    assertEquals(SqlState.DATA_CORRUPTED, error.state());
    assertEquals("a stored Drawing cannot be read: " + cause, error.getMessage());
  }

  @Test
  void aRecordOutsideTheSchemaIsNotStored() {
    assertThrows(IllegalArgumentException.class, () -> RecordJson.write(new Circle(1)));
  }
}
