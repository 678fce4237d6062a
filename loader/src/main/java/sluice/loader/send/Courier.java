package sluice.loader.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import sluice.loader.read.Excerpt;
import sluice.loader.read.Source;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Hands parcels to the server, inside a transaction that is open, and counts what became of their
 * records.
 */
final class Courier {
  private static final Pattern CONTEXT =
      Pattern.compile(", line (\\d+)(?:(, column .*?): \"|: \"|$)");

  private final Server server;
  private final LoadTarget target;
  private final boolean namesFiles;
  private long loaded;
  private long diverted;
  private boolean lastWasDirty;

  /**
   * @param namesFiles whether a position must say which file it is in
   */
  Courier(Server server, LoadTarget target, boolean namesFiles) {
    this.server = server;
    this.target = target;
    this.namesFiles = namesFiles;
  }

  void deliver(Parcel parcel, Packer packer) {
    try {
      long stored = lastWasDirty || parcel.hasFaults() ? -1 : tryPlain(parcel, packer);
      if (stored < parcel.size()) {
        Source source = packer.source();
        String origin = ", ORIGIN '" + source.encoding().name().replace("'", "''") + "'";
        stored =
            server.copy(
                statement(packer, origin),
                parcel.withOrigins(packer, namesFiles ? source.input().name() + ":" : ""));
      }
      lastWasDirty = stored < parcel.size();
      loaded += stored;
      diverted += parcel.size() - stored;
    } catch (SqlException refusal) {
      throw locate(refusal, parcel, packer.source());
    }
  }

  long loaded() {
    return loaded;
  }

  long diverted() {
    return diverted;
  }

  /**
   * Keeps the parcel only if all of it is stored. Even without a side table here, the stream may
   * have its own.
   */
  private long tryPlain(Parcel parcel, Packer packer) {
    server.execute("SAVEPOINT parcel");
    long stored = server.copy(statement(packer, ""), parcel.payload());
    server.execute((stored < parcel.size() ? "ROLLBACK TO parcel; " : "") + "RELEASE parcel");
    return stored;
  }

  private String statement(Packer packer, String moreOptions) {
    String columns =
        packer.columns().stream().map(RelationName::quote).collect(Collectors.joining(", "));
    RelationName malformed = target.malformed();
    return "COPY "
        + target.into().sql()
        + (columns.isEmpty() ? "" : " (" + columns + ")")
        + " FROM STDIN ("
        + packer.options()
        + moreOptions
        + ")"
        + (malformed == null ? "" : " ELSE SIDE OUTPUT malformed INTO " + malformed.sql());
  }

  /**
   * Puts the server's error in terms of the file. Its hint is about options of {@code COPY}, and so
   * is left out.
   */
  private static SqlException locate(SqlException refusal, Parcel parcel, Source source) {
    Matcher context = CONTEXT.matcher(Objects.requireNonNullElse(refusal.context(), ""));
    if (!context.find()) {
      return refusal;
    }
    int record = parcel.recordOn(Long.parseLong(context.group(1)));
    SqlException fault = parcel.fault(record);
    SqlException cause = fault == null ? refusal : fault;
    String column = fault == null ? Objects.requireNonNullElse(context.group(2), "") : "";
    String hint = fault == null ? null : fault.hint();
    if (cause.state() == SqlState.CHARACTER_NOT_IN_REPERTOIRE) {
      hint = source.encodingHint(parcel.original(record));
    }
    return new SqlException(cause.state(), cause.getMessage())
        .withContext(source.input().name() + ", line " + parcel.line(record) + column)
        .withDetail(
            (cause.detail() == null ? "" : cause.detail() + " ")
                + "The record is "
                + Excerpt.of(new String(parcel.original(record), UTF_8))
                + ".")
        .withHint(
            (hint == null ? "" : hint + " ")
                + "--malformed TABLE diverts bad records and loads the rest.");
  }
}
