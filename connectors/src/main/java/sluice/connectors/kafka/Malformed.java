package sluice.connectors.kafka;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * A message that made no row, or offsets that could not be read.
 *
 * @param position as in {@code 0:17} or {@code 0:17-20}
 */
public record Malformed(String position, byte @Nullable [] raw, SqlException error) {
  public static List<Malformed> of(List<TopicReader.Gap> gaps, List<Intake.Reject> rejects) {
    List<Malformed> all = new ArrayList<>();
    for (TopicReader.Gap gap : gaps) {
      all.add(
          new Malformed(
              gap.partition()
                  + ":"
                  + gap.first()
                  + (gap.last() == gap.first() ? "" : "-" + gap.last()),
              null,
              new SqlException(SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE, gap.reason())));
    }
    for (Intake.Reject reject : rejects) {
      TopicReader.Message message = reject.message();
      all.add(
          new Malformed(
              message.partition() + ":" + message.offset(), message.value(), reject.error()));
    }
    return all;
  }
}
