package sluice.database.session;

import java.nio.ByteBuffer;
import java.util.List;
import sluice.connectors.CopyOptions;
import sluice.connectors.Format;
import sluice.connectors.decode.Decoder;
import sluice.connectors.decode.Destination;
import sluice.database.request.Request;
import sluice.database.write.Load;
import sluice.planner.statement.SessionCommand;
import sluice.values.catalog.ColumnDefinition;
import sluice.values.column.Batch;
import sluice.values.column.ColumnBuilder;
import sluice.values.error.Notice;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.expression.Environment;
import sluice.values.expression.Failure;
import sluice.values.type.Field;

/** Carries out {@code COPY FROM STDIN}: the client's bytes go through a decoder into a load. */
final class CopyIn implements Destination {
  private final SessionCommand.CopyFrom command;
  private final Load load;
  private final Environment environment;

  private CopyIn(SessionCommand.CopyFrom command, Load load, Environment environment) {
    this.command = command;
    this.load = load;
    this.environment = environment;
  }

  /** Returns the number of rows stored. */
  static long run(SessionCommand.CopyFrom command, SessionContext context) {
    // The options come first, since starting a load may create its side table.
    List<Field> fields = command.columns().stream().map(command.target().fields()::get).toList();
    CopyOptions options = CopyOptions.forInput(command.options(), fields);
    Request request = context.request(List.of());
    Load load = context.database().load(command, request);
    Decoder decoder =
        new Decoder(
            options,
            request.environment().formats(),
            new CopyIn(command, load, request.environment()));
    Client.CopySource source =
        context.client().copyIn(options.format() == Format.BINARY, fields.size());
    for (ByteBuffer piece = source.poll(Cursor.WAIT_NANOS);
        piece != null;
        piece = source.poll(Cursor.WAIT_NANOS)) {
      context.cancellation().check();
      decoder.feed(piece.array(), piece.position(), piece.limit());
    }
    decoder.finish();
    if (decoder.ignoredData()) {
      context.notice(
          new Notice(
              true, SqlState.WARNING, "the data after the end-of-copy marker \\. was not loaded"));
    }
    return load.finish();
  }

  @Override
  public String name() {
    return command.target().name().name();
  }

  @Override
  public List<Field> fields() {
    return load.fields();
  }

  @Override
  public void appendDefault(int column, ColumnBuilder into) {
    ColumnDefinition definition = command.target().columns().get(command.columns().get(column));
    if (definition.fallback() == null) {
      into.appendNull();
      return;
    }
    synchronized (this) {
      definition.appendDefault(into, environment);
    }
  }

  @Override
  public synchronized List<Failure> store(Batch rows) {
    return load.add(rows);
  }

  @Override
  public boolean divertsMalformed() {
    return load.divertsMalformed();
  }

  @Override
  public void divert(long line, byte[] raw, SqlException error) {
    load.malformed(Long.toString(line), raw, error);
  }
}
