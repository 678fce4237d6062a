package sluice.server.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.connectors.encode.TupleWriter;
import sluice.database.session.Prepared;
import sluice.database.session.RowFormat;
import sluice.database.session.TransactionStatus;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.error.Notice;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/**
 * Lays out the server's messages, and gathers them until they are flushed. A message that an
 * exception cuts short is never sent.
 */
final class MessageWriter {
  /** The messages that have no body. */
  enum Signal {
    PARSE_COMPLETE('1'),
    BIND_COMPLETE('2'),
    CLOSE_COMPLETE('3'),
    COPY_DONE('c'),
    EMPTY_QUERY('I'),
    NO_DATA('n'),
    PORTAL_SUSPENDED('s');

    private final char type;

    Signal(char type) {
      this.type = type;
    }
  }

  private static final int FLUSH_BYTES = 64 << 10;
  private static final VarHandle INT =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);

  private final Outlet outlet;
  private ByteWriter out = new ByteWriter(1024);
  private int finished;

  MessageWriter(Outlet outlet) {
    this.outlet = outlet;
  }

  void flush() {
    int length = finished;
    finished = 0;
    if (length > 0) {
      outlet.send(out.array(), length);
    }
    if (out.array().length > 4 * FLUSH_BYTES) {
      out = new ByteWriter(2 * FLUSH_BYTES);
    }
  }

  void flushIfFull() {
    if (finished >= FLUSH_BYTES) {
      flush();
    }
  }

  void declineEncryption() {
    finished = out.truncate(finished).writeByte('N').size();
  }

  void negotiateVersion(int version, List<String> unknownOptions) {
    begin('v').writeInt(version).writeInt(unknownOptions.size());
    unknownOptions.forEach(this::string);
    end();
  }

  void authentication(int step, String data) {
    begin('R').writeInt(step).write(data.getBytes(UTF_8));
    end();
  }

  void authenticationOk() {
    begin('R').writeInt(0);
    end();
  }

  void backendKey(int processId, int secret) {
    begin('K').writeInt(processId).writeInt(secret);
    end();
  }

  void parameterStatus(String name, String value) {
    begin('S');
    string(name);
    string(value);
    end();
  }

  void readyForQuery(TransactionStatus status) {
    begin('Z')
        .writeByte(
            switch (status) {
              case IDLE -> 'I';
              case IN_BLOCK -> 'T';
              case FAILED -> 'E';
            });
    end();
  }

  void signal(Signal signal) {
    begin(signal.type);
    end();
  }

  void commandComplete(String tag) {
    begin('C');
    string(tag);
    end();
  }

  void parameterDescription(List<SqlType> types) {
    begin('t');
    number(types.size());
    types.forEach(type -> out.writeInt(type.oid()));
    end();
  }

  void rowDescription(RowFormat format) {
    begin('T');
    number(format.fields().size());
    for (int column = 0; column < format.fields().size(); column++) {
      Field field = format.fields().get(column);
      string(field.name());
      // The table and column that it comes from are given as unknown.
      out.writeInt(0);
      number(0);
      out.writeInt(field.type().oid());
      number(field.type().kind().length());
      out.writeInt(field.type().modifier());
      number(format.isBinary(column) ? 1 : 0);
    }
    end();
  }

  void dataRow(TupleWriter values, Batch batch, int row) {
    values.write(batch, row, begin('D'));
    end();
  }

  void copyResponse(boolean input, boolean binary, int columns) {
    begin(input ? 'G' : 'H').writeByte(binary ? 1 : 0);
    number(columns);
    for (int column = 0; column < columns; column++) {
      number(binary ? 1 : 0);
    }
    end();
  }

  void copyData(ByteWriter record) {
    begin('d').write(record.array(), 0, record.size());
    end();
  }

  void notice(Notice notice) {
    beginReport('N', notice.warning() ? "WARNING" : "NOTICE", notice.state(), notice.message());
    out.writeByte(0);
    end();
  }

  /** A fatal error is the last message of a connection. */
  void error(SqlException error, boolean fatal) {
    beginReport('E', fatal ? "FATAL" : "ERROR", error.state(), error.getMessage());
    field('D', error.detail());
    field('H', error.hint());
    field('P', error.position() == 0 ? null : Integer.toString(error.position()));
    field('W', error.context());
    // Drivers prepare a statement again by themselves when the error names this routine.
    field('R', error.getMessage().equals(Prepared.RESULT_CHANGED) ? "RevalidateCachedQuery" : null);
    out.writeByte(0);
    end();
  }

  private void beginReport(char type, String severity, SqlState state, String message) {
    begin(type);
    field('S', severity);
    field('V', severity);
    field('C', state.code());
    field('M', message);
  }

  private void field(char code, @Nullable String value) {
    if (value != null) {
      out.writeByte(code);
      string(value);
    }
  }

  private void string(String value) {
    out.write(value.replace('\0', '\ufffd').getBytes(UTF_8)).writeByte(0);
  }

  private void number(int value) {
    out.writeByte(value >> 8).writeByte(value);
  }

  private ByteWriter begin(char type) {
    return out.truncate(finished).writeByte(type).writeInt(0);
  }

  private void end() {
    INT.set(out.array(), finished + 1, out.size() - finished - 1);
    finished = out.size();
  }
}
