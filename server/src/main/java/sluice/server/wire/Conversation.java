package sluice.server.wire;

import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import sluice.database.catalog.User;
import sluice.database.session.Cancellation;
import sluice.database.session.Session;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/** All that a connection's worker does, from the first message to the last. */
final class Conversation {
  private static final Logger LOG = LoggerFactory.getLogger(Conversation.class);

  private final Sessions sessions;
  private final Limits limits;
  private final Inbox inbox;
  private final Outlet outlet;
  private final MessageWriter out;
  private final Cancellation cancellation = new Cancellation();

  Conversation(Sessions sessions, Limits limits, Inbox inbox, Outlet outlet) {
    this.sessions = sessions;
    this.limits = limits;
    this.inbox = inbox;
    this.outlet = outlet;
    this.out = new MessageWriter(outlet);
  }

  /** Returns once the session has rolled back and freed all that it held. */
  void run() {
    try {
      converse();
    } catch (Hangup hangup) {
      sayLast(hangup.reason());
    } catch (SqlException refusal) {
      sayLast(refusal);
    } catch (RuntimeException fault) {
      LOG.error("Internal error in a connection", fault);
      sayLast(new SqlException(SqlState.INTERNAL_ERROR, "internal error: " + fault));
    }
  }

  /** Ends the conversation from another thread, stopping the statement that is running. */
  void hangUp(Hangup cause) {
    inbox.close(cause);
    cancellation.terminate();
  }

  private void converse() {
    Handshake handshake = new Handshake(inbox, out, sessions, limits.loginTime());
    Handshake.Login login = handshake.await();
    User user =
        new Admittance(handshake, out, sessions.endpoint(), limits, sessions.throttle())
            .admit(login, sessions.catalog(), outlet);
    outlet.admit();
    Sessions.Key key = sessions.admit(cancellation);
    try (Session session =
        sessions.open(key, user, login, new WireClient(inbox, out), cancellation)) {
      out.authenticationOk();
      session.settings().takeChanges().forEach(out::parameterStatus);
      out.backendKey(key.processId(), key.secret());
      new QueryFlow(session, cancellation, inbox, out).run();
    } finally {
      sessions.release(key);
    }
  }

  private void sayLast(@Nullable SqlException reason) {
    try {
      if (reason != null) {
        out.error(reason, true);
      }
      out.flush();
    } catch (Hangup gone) {
      LOG.debug("The client left before its last message");
    }
  }
}
