package sluice.loader;

import static java.util.Objects.requireNonNull;

import java.io.EOFException;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;
import sluice.loader.plan.Conventions;
import sluice.loader.plan.LoadPlan;
import sluice.loader.plan.Survey;
import sluice.loader.plan.TargetColumn;
import sluice.loader.read.Dialect;
import sluice.loader.read.Input;
import sluice.loader.read.Row;
import sluice.loader.read.Rows;
import sluice.loader.read.Source;
import sluice.loader.send.Delivery;
import sluice.loader.send.LoadTarget;
import sluice.loader.send.Server;
import sluice.values.error.SqlException;
import sluice.values.error.SqlState;

/**
 * Loads files in one commit.
 *
 * <p>It guesses a plan from the start of each file, and gathers evidence from every value while it
 * sends by that plan. It commits only if the whole of the evidence gives the same plan. Otherwise
 * it rolls back and sends again by the new one. So a guess costs at most time.
 */
public final class Loader {
  private static final long SAMPLE_BYTES = 256 << 10;
  private static final int ROWS_BETWEEN_UPDATES = 4096;

  /**
   * One for the guess, one for the settled plan, and one to spare for a file that is still growing.
   */
  private static final int MOST_DELIVERIES = 3;

  private final Server server;
  private final LoadTarget target;
  private final Dialect dialect;
  private final Conventions conventions;
  private final Progress progress;
  private final List<TargetColumn> existing;
  private final List<String> fillable;
  private final List<Source> sources = new ArrayList<>();

  /** A file proved to be in another encoding, so that what was read of it is void. */
  private static final class Reencoded extends Exception {
    private static final long serialVersionUID = 1L;
  }

  private Loader(
      Server server,
      LoadTarget target,
      Dialect dialect,
      Conventions conventions,
      Progress progress) {
    this.server = server;
    this.target = target;
    this.dialect = dialect;
    this.conventions = conventions;
    this.progress = progress;
    existing = server.columns(target.into());
    fillable =
        existing.stream().filter(column -> !column.generated()).map(TargetColumn::name).toList();
  }

  /** Interrupting the thread ends the load, and leaves nothing behind. */
  public static Summary load(
      List<Input> inputs,
      Server server,
      LoadTarget target,
      Dialect dialect,
      Conventions conventions,
      Progress progress) {
    return new Loader(server, target, dialect, conventions, progress).load(inputs);
  }

  /** Says why a file cannot be read. */
  public static SqlException unreadable(String file, IOException failure) {
    String reason;
    if (failure instanceof ClosedByInterruptException) {
      return new SqlException(SqlState.QUERY_CANCELED, "the load was interrupted");
    } else if (failure instanceof NoSuchFileException) {
      reason = "there is no such file";
    } else if (failure instanceof AccessDeniedException) {
      reason = "permission denied";
    } else if (failure instanceof EOFException || failure instanceof ZipException) {
      reason = "the gzip data is damaged or cut short";
    } else {
      reason = String.valueOf(failure.getMessage());
    }
    return new SqlException(SqlState.IO_ERROR, "cannot read " + file + ": " + reason);
  }

  private Summary load(List<Input> inputs) {
    for (Input input : inputs) {
      try {
        sources.add(Source.examine(input, dialect, fillable));
      } catch (IOException | SqlException failure) {
        throw inFile(input, failure);
      }
    }
    while (true) {
      try {
        return deliver(guess());
      } catch (Reencoded again) {
        progress.update(Progress.Pass.CHECKING, 0, 1);
      }
    }
  }

  private LoadPlan guess() throws Reencoded {
    List<Survey> samples = pass(SAMPLE_BYTES, null, null);
    try {
      return LoadPlan.of(samples, existing);
    } catch (SqlException unsettled) {
      return LoadPlan.of(pass(Long.MAX_VALUE, null, null), existing);
    }
  }

  private Summary deliver(LoadPlan guess) throws Reencoded {
    LoadPlan plan = guess;
    for (int attempt = 0; attempt < MOST_DELIVERIES; attempt++) {
      List<TargetColumn> created = existing.isEmpty() ? plan.columns() : List.of();
      try (Delivery delivery = new Delivery(server, target, created, sources.size() > 1)) {
        List<Survey> surveys = pass(Long.MAX_VALUE, delivery, plan);
        LoadPlan settled = LoadPlan.of(surveys, existing);
        if (settled.equals(plan)) {
          List<Summary.Findings> findings = findings(surveys, plan);
          Delivery.Counts counts = delivery.commit();
          return new Summary(findings, created, counts.loaded(), counts.diverted());
        }
        plan = settled;
      }
    }
    throw new SqlException(SqlState.OBJECT_IN_USE, "the files keep changing while they are read");
  }

  /** Reads each file up to a number of bytes, and sends its rows if there is a delivery. */
  private List<Survey> pass(long bytes, @Nullable Delivery delivery, @Nullable LoadPlan plan)
      throws Reencoded {
    List<Survey> surveys = new ArrayList<>();
    for (int file = 0; file < sources.size(); file++) {
      Source source = sources.get(file);
      if (delivery != null) {
        delivery.start(source, requireNonNull(plan).readings().get(file));
      }
      try (Rows rows = source.open()) {
        surveys.add(read(file, rows, bytes, delivery));
      } catch (IOException | SqlException failure) {
        throw inFile(source.input(), failure);
      }
    }
    return surveys;
  }

  private Survey read(int file, Rows rows, long bytes, @Nullable Delivery delivery)
      throws IOException, Reencoded {
    Survey survey = new Survey(sources.get(file), rows, existing, conventions);
    Row row = new Row();
    long left = bytes;
    for (long count = 1; left > 0 && rows.next(row); count++) {
      SqlException fault = row.fault();
      if (fault != null && fault.state() == SqlState.CHARACTER_NOT_IN_REPERTOIRE) {
        settleEncoding(file);
      }
      survey.see(row);
      if (delivery != null) {
        delivery.add(row);
      }
      if (count % ROWS_BETWEEN_UPDATES == 0 && bytes == Long.MAX_VALUE) {
        progress.update(
            delivery == null ? Progress.Pass.CHECKING : Progress.Pass.LOADING,
            size(file) + sources.get(file).input().position(),
            size(sources.size()));
      }
      left -= row.end() - row.start();
    }
    return survey;
  }

  private void settleEncoding(int file) throws IOException, Reencoded {
    Source before = sources.get(file);
    if (before.encoding().assumed()) {
      Source after = before.reexamine(fillable);
      sources.set(file, after);
      if (!after.encoding().name().equals(before.encoding().name())) {
        throw new Reencoded();
      }
    }
  }

  /** The size of that many of the first files. */
  private long size(int files) {
    return sources.stream().limit(files).mapToLong(source -> source.input().size()).sum();
  }

  private List<Summary.Findings> findings(List<Survey> surveys, LoadPlan plan) {
    List<Summary.Findings> findings = new ArrayList<>();
    for (int file = 0; file < surveys.size(); file++) {
      Source source = sources.get(file);
      findings.add(
          new Summary.Findings(
              source.input().name(),
              source.encoding().name() + ", " + source.layout().description(),
              surveys.get(file).findings(plan.readings().get(file), existing.isEmpty())));
    }
    return findings;
  }

  private static SqlException inFile(Input input, Exception failure) {
    if (failure instanceof IOException unreadable) {
      return unreadable(input.name(), unreadable);
    }
    SqlException error = (SqlException) failure;
    return error.withContext(
        input.name() + (error.context() == null ? "" : ", " + error.context()));
  }
}
