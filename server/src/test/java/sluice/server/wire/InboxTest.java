package sluice.server.wire;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class InboxTest {
  private final List<String> reading = new ArrayList<>();
  private final Inbox inbox = new Inbox(() -> reading.add("pause"), () -> reading.add("resume"));

  @Test
  void readingPausesWhileTheWorkerIsBehind() {
    Message half = Message.of(Message.COPY_DATA, new byte[500_000], 500_000);
    inbox.addAll(List.of(half, half));
    assertEquals(List.of(), reading);
    inbox.addAll(List.of(half, half, half));
    inbox.poll(0);
    inbox.poll(0);
    assertEquals(List.of("pause"), reading);
    inbox.poll(0);
    assertEquals(List.of("pause", "resume"), reading);
  }

  @Test
  void closingDropsWhatIsWaiting() {
    inbox.addAll(List.of(Message.of(Message.SYNC, new byte[0], 0)));
    inbox.close(new Hangup(null));
    assertThrows(Hangup.class, () -> inbox.poll(0));
  }
}
