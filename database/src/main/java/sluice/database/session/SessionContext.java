package sluice.database.session;

import java.time.Clock;
import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.database.Database;
import sluice.database.catalog.Catalog;
import sluice.database.request.Request;
import sluice.engine.plugin.FunctionCalls;
import sluice.values.error.Notice;
import sluice.values.expression.Environment;

/** The parts of a session that every statement works with. */
final class SessionContext {
  private final Database database;
  private final Clock clock;
  private final Identity identity;
  private final Client client;
  private final Settings settings;
  private final Cancellation cancellation;
  private final Portals portals = new Portals();
  private final TransactionBlock block;
  private @Nullable Scope scope;

  SessionContext(
      Database database,
      Clock clock,
      Identity identity,
      Settings settings,
      Client client,
      Cancellation cancellation) {
    this.database = database;
    this.clock = clock;
    this.identity = identity;
    this.client = client;
    this.settings = settings;
    this.cancellation = cancellation;
    block =
        new TransactionBlock(
            database, clock, settings, portals, this::notice, () -> environment(List.of()));
  }

  Database database() {
    return database;
  }

  Client client() {
    return client;
  }

  Settings settings() {
    return settings;
  }

  Cancellation cancellation() {
    return cancellation;
  }

  Portals portals() {
    return portals;
  }

  TransactionBlock block() {
    return block;
  }

  /** The same object until the catalog or a setting that binding depends on changes. */
  Scope scope() {
    Catalog catalog = database.catalog();
    if (scope == null || !scope.isCurrent(catalog, settings)) {
      scope = Scope.of(catalog, identity.user(), settings, clock, database.sizes());
    }
    return scope;
  }

  Environment environment(List<@Nullable Object> parameters) {
    Scope current = scope();
    List<Object> services =
        List.of(
            new Facts(identity, settings),
            current.objects(),
            current.rights(),
            new FunctionCalls(current.catalog().functions().plugins()));
    return new StatementEnvironment(
        current.formats(), block.startTime(), parameters, services, cancellation);
  }

  Request request(List<@Nullable Object> parameters) {
    return new Request(
        identity.user().id(),
        block.transaction(),
        environment(parameters),
        scope().namespace(),
        this::notice);
  }

  void notice(Notice notice) {
    if (settings.wants(notice)) {
      client.notice(notice);
    }
  }
}
