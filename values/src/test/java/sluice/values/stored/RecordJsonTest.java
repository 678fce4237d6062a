package sluice.values.stored;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class RecordJsonTest {
  sealed interface Shape {}

  record Circle(long radius) implements Shape {}

  record Drawing(String name, List<Shape> shapes, Map<String, String> options, boolean shown) {}

  @Test
  void theStoredFormNamesRecordsAndComponents() {
    Drawing drawing =
        new Drawing("é\"", List.of(new Circle(Long.MIN_VALUE)), Map.of("a", "b"), true);
    String json =
        "{\"name\":\"é\\\"\",\"shapes\":[{\"is\":\"Circle\",\"radius\":-9223372036854775808}],\"options\":{\"a\":\"b\"},\"shown\":true}";
    assertEquals(json, new String(RecordJson.write(drawing), UTF_8));
    assertEquals(drawing, RecordJson.read(json.getBytes(UTF_8), Drawing.class));
  }

  @Test
  void aComponentThatWasAddedLaterReadsAsEmpty() {
    assertEquals(
        new Drawing(null, List.of(), Map.of(), false),
        RecordJson.read("{}".getBytes(UTF_8), Drawing.class));
  }
}
