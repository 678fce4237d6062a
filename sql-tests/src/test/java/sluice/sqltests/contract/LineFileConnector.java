package sluice.sqltests.contract;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import sluice.connectors.OptionChecks;
import sluice.connectors.contract.Connector;
import sluice.connectors.contract.Malformed;
import sluice.connectors.contract.Parcel;
import sluice.connectors.contract.Sink;
import sluice.connectors.contract.SinkWriter;
import sluice.connectors.contract.Source;
import sluice.connectors.contract.SourceReader;
import sluice.connectors.encode.MessageEncoder;
import sluice.connectors.message.MessageFormats;
import sluice.values.catalog.Relation;
import sluice.values.changelog.Changes;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.type.Field;

/**
 * A whole connector for the tests, with nothing of Kafka's. A source reads a whole number from each
 * line of a file. A sink appends its rows to one, and after each parcel a line with its bookmark.
 */
public final class LineFileConnector implements Connector {
  static final String BOOKMARK = "#";

  @Override
  public String name() {
    return "test_lines";
  }

  @Override
  public List<String> fixedOptions() {
    return List.of("path");
  }

  @Override
  public Map<String, String> mask(Map<String, String> options) {
    Map<String, String> shown = new HashMap<>(options);
    shown.replace("word", "hidden");
    return shown;
  }

  @Override
  public Source source(Relation stream) {
    Path file = Path.of(OptionChecks.required(stream.options(), "path", "in.txt"));
    return new Source() {
      @Override
      public Start locate() {
        return new Start(null, false, null);
      }

      @Override
      public SourceReader open(byte[] position, Consumer<String> log) {
        return new Reading(stream, file, position == null ? 0 : ByteBuffer.wrap(position).getInt());
      }
    };
  }

  @Override
  public Sink sink(
      Relation relation, List<Integer> columns, Map<String, String> options, String identity) {
    Path file = Path.of(OptionChecks.required(options, "path", "out.txt"));
    MessageEncoder encoder =
        MessageFormats.of(options, false)
            .encoder(options, columns.stream().map(relation.fields()::get).toList());
    return new Sink() {
      @Override
      public boolean startsAtLatest() {
        return false;
      }

      @Override
      public SqlException contact() {
        return null;
      }

      @Override
      public SinkWriter open() {
        return new Writing(file, encoder);
      }
    };
  }

  static List<String> lines(Path file) {
    try {
      return Files.readAllLines(file);
    } catch (IOException failure) {
      throw new SqlException(SqlState.IO_ERROR, "the file is away");
    }
  }

  private static final class Reading implements SourceReader {
    private final Relation stream;
    private final Path file;
    private List<String> lines = List.of();
    private int next;

    Reading(Relation stream, Path file, int next) {
      this.stream = stream;
      this.file = file;
      this.next = next;
    }

    @Override
    public void fetch(long now) {
      LockSupport.parkNanos(10_000_000);
      lines = lines(file);
    }

    @Override
    public Fetched take(Environment environment) {
      BatchBuilder rows = new BatchBuilder(Field.types(stream.fields()));
      List<Malformed> malformed = new ArrayList<>();
      for (; next < lines.size(); next++) {
        String line = lines.get(next);
        if (line.matches("\\d+")) {
          rows.addRow(Long.valueOf(line), null, (long) next, null);
        } else {
          malformed.add(
              new Malformed(
                  "line " + next,
                  line.getBytes(UTF_8),
                  new SqlException(SqlState.DATA_EXCEPTION, "no number")));
        }
      }
      return new Fetched(
          Changes.of(rows.build()),
          malformed,
          ByteBuffer.allocate(Integer.BYTES).putInt(next).array(),
          null,
          null);
    }

    @Override
    public void close() {}
  }

  private record Writing(Path file, MessageEncoder encoder) implements SinkWriter {
    @Override
    public Optional<String> takeOver() {
      return lines(file).stream()
          .filter(line -> line.startsWith(BOOKMARK))
          .reduce((earlier, later) -> later)
          .map(line -> line.substring(1));
    }

    @Override
    public String ping() {
      lines(file);
      return null;
    }

    @Override
    public Parcel newParcel() {
      return new Lines(this, new ArrayList<>());
    }

    @Override
    public void close() {}
  }

  /** It refuses the row 13. */
  private record Lines(Writing to, List<Batch> rows) implements Parcel {
    @Override
    public int add(Changes changes, int from, int most) {
      int row = from;
      for (; row < changes.rows().size() && rows.size() < most; row++) {
        rows.add(changes.rows().slice(row, row + 1));
      }
      return row;
    }

    @Override
    public int size() {
      return rows.size();
    }

    @Override
    public Batch firstRow() {
      return rows.get(0);
    }

    @Override
    public Optional<Refusal> send(String bookmark) {
      List<String> lines = new ArrayList<>();
      rows.forEach(row -> lines.add(new String(to.encoder.write(row, 0), UTF_8)));
      if (lines.contains("13")) {
        return Optional.of(
            new Refusal(lines.indexOf("13"), new SqlException(SqlState.DATA_EXCEPTION, "unlucky")));
      }
      lines.add(BOOKMARK + bookmark);
      assertDoesNotThrow(() -> Files.write(to.file, lines, StandardOpenOption.APPEND));
      return Optional.empty();
    }
  }
}
