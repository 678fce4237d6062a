package sluice.peer.sql;

import java.util.Set;
import java.util.stream.IntStream;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.core.fs.Path;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.Projection;
import org.apache.flink.table.connector.source.DynamicTableSource;
import org.apache.flink.table.connector.source.LookupTableSource;
import org.apache.flink.table.connector.source.ScanTableSource;
import org.apache.flink.table.connector.source.SourceProvider;
import org.apache.flink.table.connector.source.abilities.SupportsProjectionPushDown;
import org.apache.flink.table.connector.source.lookup.LookupFunctionProvider;
import org.apache.flink.table.factories.DynamicTableSourceFactory;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.logical.RowType;

/** The connector {@code lines}: a table is the file of its name, which is scanned or looked up. */
public final class LinesConnector implements DynamicTableSourceFactory {
  static final ConfigOption<String> FOLDER =
      ConfigOptions.key("lines.folder").stringType().noDefaultValue();

  @Override
  public String factoryIdentifier() {
    return "lines";
  }

  @Override
  public Set<ConfigOption<?>> requiredOptions() {
    return Set.of();
  }

  @Override
  public Set<ConfigOption<?>> optionalOptions() {
    return Set.of();
  }

  @Override
  public DynamicTableSource createDynamicTableSource(Context context) {
    Path file =
        new Path(
            context.getConfiguration().get(FOLDER),
            context.getObjectIdentifier().getObjectName() + ".csv");
    RowType row = (RowType) context.getPhysicalRowDataType().getLogicalType();
    return new Lines(file, new LineFormat(row, IntStream.range(0, row.getFieldCount()).toArray()));
  }

  private static final class Lines
      implements ScanTableSource, LookupTableSource, SupportsProjectionPushDown {
    private final Path file;
    private LineFormat format;

    Lines(Path file, LineFormat format) {
      this.file = file;
      this.format = format;
    }

    @Override
    public ChangelogMode getChangelogMode() {
      return ChangelogMode.insertOnly();
    }

    @Override
    public ScanRuntimeProvider getScanRuntimeProvider(ScanContext context) {
      return SourceProvider.of(new BacklogSource(file, format));
    }

    @Override
    public LookupRuntimeProvider getLookupRuntimeProvider(LookupContext context) {
      return LookupFunctionProvider.of(
          new HeldTable(file.getPath(), format, context.getKeys()[0][0]));
    }

    @Override
    public boolean supportsNestedProjection() {
      return false;
    }

    @Override
    public void applyProjection(int[][] columns, DataType produced) {
      format = format.project(Projection.of(columns).toTopLevelIndexes());
    }

    @Override
    public DynamicTableSource copy() {
      return new Lines(file, format);
    }

    @Override
    public String asSummaryString() {
      return file.getName();
    }
  }
}
