package sluice.benchmarks.nexmark;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Writes Nexmark's events as CSV, the same on every run. Of each 50 events, one is a person, three
 * are auctions and 46 are bids. They come in order, at 10,000 a second of event time.
 *
 * <p>A <em>hot</em> seller, bidder or auction takes a large share of the events, until a hundred
 * newer ones exist. Padding brings the columns of the original model to an average of 200 bytes for
 * a person, 500 for an auction and 100 for a bid; a bid's channel and URL come on top.
 */
public final class Generator {
  private static final int CYCLE = 50;
  private static final int AUCTIONS_PER_CYCLE = 3;
  private static final int EVENTS_PER_MILLISECOND = 10;
  private static final int FIRST_ID = 1000;
  private static final int HOT_SPAN = 100;
  private static final int ACTIVE_PEOPLE = 1000;
  private static final int OPEN_AUCTIONS = 100;

  /** An event may name a person or an auction this far ahead of the newest. */
  private static final int LEAD = 10;

  private static final int CHANNELS = 10_000;
  private static final int LABELS = 10_000;
  private static final LocalDateTime START = LocalDateTime.of(2025, 7, 15, 0, 0);
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSS");
  private static final List<String> HOT_CHANNELS = List.of("Google", "Facebook", "Baidu", "Apple");
  private static final List<String> STATES = List.of("AZ", "CA", "ID", "OR", "WA", "WY");
  private static final List<String> CITIES =
      List.of(
          "Tucson",
          "Fresno",
          "Nampa",
          "Eugene",
          "Salem",
          "Spokane",
          "Tacoma",
          "Casper",
          "San Diego",
          "Yuma");

  private final SplittableRandom random = new SplittableRandom(1);
  private final List<String> hotChannels =
      HOT_CHANNELS.stream().map(name -> name + "," + url()).toList();
  private final List<String> channels =
      IntStream.range(0, CHANNELS).mapToObj(this::channel).toList();

  private Generator() {}

  /** Takes a folder and a number of events. */
  public static void main(String[] arguments) throws IOException {
    write(Files.createDirectories(Path.of(arguments[0])), Long.parseLong(arguments[1]));
  }

  /** Writes a file for each relation of the schema, named after it. */
  static void write(Path folder, long events) throws IOException {
    Generator generator = new Generator();
    try (Writer people = Files.newBufferedWriter(folder.resolve("person.csv"));
        Writer auctions = Files.newBufferedWriter(folder.resolve("auction.csv"));
        Writer bids = Files.newBufferedWriter(folder.resolve("bid.csv"))) {
      for (long event = 0; event < events; event++) {
        long cycle = event / CYCLE;
        long place = event % CYCLE;
        long millis = event / EVENTS_PER_MILLISECOND;
        if (place == 0) {
          people.write(generator.person(cycle, millis));
        } else if (place <= AUCTIONS_PER_CYCLE) {
          auctions.write(generator.auction(cycle * AUCTIONS_PER_CYCLE + place - 1, cycle, millis));
        } else {
          bids.write(generator.bid((cycle + 1) * AUCTIONS_PER_CYCLE - 1, cycle, millis));
        }
      }
    }
    Files.write(
        folder.resolve("side_input.csv"),
        IntStream.range(0, LABELS).mapToObj(id -> id + ",label-" + id).toList());
  }

  private String person(long number, long millis) {
    String details =
        String.join(
            ",",
            word(6) + " " + word(8),
            word(7) + "@" + word(5) + ".example",
            random
                .ints(4, 1000, 10_000)
                .mapToObj(Integer::toString)
                .collect(Collectors.joining(" ")),
            any(CITIES),
            any(STATES));
    return line(FIRST_ID + number, details, time(millis), padding(200 - 8 - details.length()));
  }

  private String auction(long number, long newestPerson, long millis) {
    long seller = random.nextInt(4) > 0 ? hot(newestPerson) : activePerson(newestPerson);
    long initialBid = price();
    // On average, an auction lasts until OPEN_AUCTIONS more have opened.
    long lifetime =
        1
            + random.nextLong(
                2L * OPEN_AUCTIONS * CYCLE / AUCTIONS_PER_CYCLE / EVENTS_PER_MILLISECOND);
    String item = word(20) + "," + word(100);
    return line(
        FIRST_ID + number,
        item,
        initialBid,
        initialBid + price(),
        time(millis),
        time(millis + lifetime),
        FIRST_ID + seller,
        10 + random.nextInt(5),
        padding(500 - 48 - item.length()));
  }

  private String bid(long newestAuction, long newestPerson, long millis) {
    long auction = random.nextBoolean() ? hot(newestAuction) : recent(newestAuction, OPEN_AUCTIONS);
    // The hot bidder is the person after the hot seller.
    long bidder = random.nextInt(4) > 0 ? hot(newestPerson) + 1 : activePerson(newestPerson);
    return line(
        FIRST_ID + auction,
        FIRST_ID + bidder,
        price(),
        any(random.nextBoolean() ? hotChannels : channels),
        time(millis),
        padding(100 - 32));
  }

  private static long hot(long newest) {
    return newest / HOT_SPAN * HOT_SPAN;
  }

  private long activePerson(long newest) {
    return recent(newest, ACTIVE_PEOPLE);
  }

  private long recent(long newest, int count) {
    return random.nextLong(Math.max(0, newest - count), newest + 1 + LEAD);
  }

  /** Cents, spread evenly over six orders of magnitude. */
  private long price() {
    return Math.round(100 * StrictMath.pow(10, 6 * random.nextDouble()));
  }

  /** A channel and its URL, which nine times in ten holds its number. */
  private String channel(int number) {
    return "channel-"
        + number
        + ","
        + url()
        + (random.nextInt(10) > 0
            ? "&channel_id=" + Integer.toUnsignedString(Integer.reverse(number))
            : "");
  }

  private String url() {
    return "https://auctions.example/"
        + word(5)
        + "/"
        + word(5)
        + "/"
        + word(5)
        + "/item.htm?query=1";
  }

  private String any(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private String word(int longest) {
    return letters(random.nextInt(3, longest + 1));
  }

  private String padding(int average) {
    return letters(random.nextInt(average - average / 5, average + average / 5 + 1));
  }

  private String letters(int length) {
    char[] letters = new char[length];
    for (int i = 0; i < length; i++) {
      letters[i] = (char) ('a' + random.nextInt(26));
    }
    return new String(letters);
  }

  private static String time(long millis) {
    return TIME.format(START.plus(millis, ChronoUnit.MILLIS));
  }

  private static String line(Object... fields) {
    StringJoiner line = new StringJoiner(",", "", "\n");
    for (Object field : fields) {
      line.add(field.toString());
    }
    return line.toString();
  }
}
