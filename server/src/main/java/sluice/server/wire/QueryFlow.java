package sluice.server.wire;

import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import sluice.database.session.Cancellation;
import sluice.database.session.Prepared;
import sluice.database.session.RowFormat;
import sluice.database.session.Session;
import sluice.database.session.TransactionStatus;
import sluice.server.wire.MessageWriter.Signal;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;
import sluice.values.type.SqlType;

/** The simple and extended query protocols, over one session. */
final class QueryFlow {
  private final Session session;
  private final Cancellation cancellation;
  private final Inbox inbox;
  private final MessageWriter out;
  private boolean skippingToSync;
  private boolean ready;

  QueryFlow(Session session, Cancellation cancellation, Inbox inbox, MessageWriter out) {
    this.session = session;
    this.cancellation = cancellation;
    this.inbox = inbox;
    this.out = out;
  }

  /** Ends only by throwing {@link Hangup}. */
  void run() {
    announceReady();
    while (true) {
      Message message = next();
      char type = message.type();
      // Data can outlast a COPY that has failed.
      boolean leftOver =
          type == Message.COPY_DATA || type == Message.COPY_DONE || type == Message.COPY_FAIL;
      if (leftOver || (skippingToSync && type != Message.SYNC)) {
        continue;
      }
      ready = false;
      skippingToSync = !attempt(message);
      if (type == Message.SYNC || type == Message.QUERY || type == Message.FUNCTION_CALL) {
        skippingToSync = false;
        announceReady();
      } else if (skippingToSync) {
        out.flush();
      } else {
        out.flushIfFull();
      }
    }
  }

  private Message next() {
    Message message = inbox.poll(0);
    if (message != null) {
      return message;
    }
    boolean inTransaction = session.status() != TransactionStatus.IDLE;
    long limit = ready ? session.settings().idleTimeoutMillis(inTransaction) : 0;
    message = inbox.poll(limit == 0 ? Long.MAX_VALUE : TimeUnit.MILLISECONDS.toNanos(limit));
    if (message == null) {
      throw inTransaction
          ? Hangup.because(
              SqlState.IDLE_IN_TRANSACTION_SESSION_TIMEOUT,
              "terminating connection due to idle-in-transaction timeout")
          : Hangup.because(
              SqlState.IDLE_SESSION_TIMEOUT, "terminating connection due to idle-session timeout");
    }
    // A request to cancel that came while nothing ran is not meant for this message.
    cancellation.clear();
    return message;
  }

  private void announceReady() {
    session.settings().takeChanges().forEach(out::parameterStatus);
    out.readyForQuery(session.status());
    // What the client sends next cannot be what an earlier request meant to cancel.
    cancellation.clear();
    out.flush();
    ready = true;
  }

  /** Handles a message, and tells whether it succeeded. */
  private boolean attempt(Message message) {
    SqlException error;
    try {
      handle(message.type(), message.read());
      return true;
    } catch (Hangup hangup) {
      throw hangup;
    } catch (RuntimeException
        | LinkageError
        | AssertionError
        | StackOverflowError
        | OutOfMemoryError fault) {
      error = Faults.explain(fault);
    }
    session.fail();
    inbox.checkOpen();
    out.error(error, false);
    return false;
  }

  private void handle(char type, MessageReader message) {
    switch (type) {
      case Message.QUERY -> query(message);
      case Message.PARSE -> parse(message);
      case Message.BIND -> bind(message);
      case Message.DESCRIBE -> describe(message);
      case Message.EXECUTE -> execute(message);
      case Message.CLOSE -> close(message);
      case Message.FLUSH -> out.flush();
      case Message.SYNC -> session.sync();
      default ->
          throw SqlException.unsupported(
              "the function call message", "Call the function in a SELECT.");
    }
  }

  private void query(MessageReader message) {
    String sql = message.readString();
    message.expectEnd();
    report(session.query(sql));
  }

  private void parse(MessageReader message) {
    String name = message.readString();
    String sql = message.readString();
    List<SqlType> types = WireValues.readTypes(message);
    message.expectEnd();
    session.prepare(name, sql, types);
    out.signal(Signal.PARSE_COMPLETE);
  }

  private void bind(MessageReader message) {
    String portal = message.readString();
    String name = message.readString();
    Prepared statement = session.prepared(name);
    List<@Nullable Object> parameters =
        WireValues.readParameters(message, name, statement.parameterTypes(), session.formats());
    List<Boolean> binaryResults = message.readFormats();
    message.expectEnd();
    session.bind(portal, statement, parameters, binaryResults);
    out.signal(Signal.BIND_COMPLETE);
  }

  private void describe(MessageReader message) {
    boolean ofStatement = namesStatement(message, "DESCRIBE");
    String name = message.readString();
    message.expectEnd();
    RowFormat format;
    if (ofStatement) {
      Prepared statement = session.prepared(name);
      format = session.describe(statement);
      out.parameterDescription(statement.parameterTypes());
    } else {
      format = session.describePortal(name);
    }
    if (format == null) {
      out.signal(Signal.NO_DATA);
    } else {
      out.rowDescription(format);
    }
  }

  private void execute(MessageReader message) {
    String portal = message.readString();
    int maxRows = message.readInt();
    message.expectEnd();
    report(session.execute(portal, maxRows));
  }

  private void close(MessageReader message) {
    boolean ofStatement = namesStatement(message, "CLOSE");
    String name = message.readString();
    message.expectEnd();
    if (ofStatement) {
      session.closePrepared(name);
    } else {
      session.closePortal(name);
    }
    out.signal(Signal.CLOSE_COMPLETE);
  }

  private void report(Session.Ending ending) {
    if (ending != Session.Ending.COMPLETED) {
      out.signal(ending == Session.Ending.EMPTY ? Signal.EMPTY_QUERY : Signal.PORTAL_SUSPENDED);
    }
  }

  private static boolean namesStatement(MessageReader message, String messageName) {
    char subtype = message.readType();
    if (subtype != 'S' && subtype != 'P') {
      throw new SqlException(
          SqlState.PROTOCOL_VIOLATION,
          "invalid " + messageName + " message subtype " + (int) subtype);
    }
    return subtype == 'S';
  }
}
