package sluice.peer.sql;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Set;
import org.apache.flink.api.common.serialization.Encoder;
import org.apache.flink.configuration.ConfigOption;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.core.memory.DataOutputSerializer;
import org.apache.flink.table.api.TableDescriptor;
import org.apache.flink.table.connector.ChangelogMode;
import org.apache.flink.table.connector.sink.DynamicTableSink;
import org.apache.flink.table.connector.sink.SinkV2Provider;
import org.apache.flink.table.data.RowData;
import org.apache.flink.table.factories.DynamicTableSinkFactory;
import org.apache.flink.table.runtime.typeutils.RowDataSerializer;
import org.apache.flink.table.types.logical.RowType;
import org.apache.flink.types.RowKind;
import org.jspecify.annotations.Nullable;
import sluice.peer.BufferedFiles;

/**
 * The connector {@code changelog}: writes a query's changes to files in Flink's binary row format.
 * For a result with a key it asks for upserts, which spares Flink the row before each update.
 */
public final class ChangelogConnector implements DynamicTableSinkFactory {
  private static final String NAME = "changelog";
  private static final ConfigOption<String> FOLDER =
      ConfigOptions.key("folder").stringType().noDefaultValue();
  private static final ConfigOption<Boolean> UPSERTS =
      ConfigOptions.key("upserts").booleanType().noDefaultValue();

  static TableDescriptor describe(String folder, boolean upserts) {
    return TableDescriptor.forConnector(NAME)
        .option(FOLDER, folder)
        .option(UPSERTS, upserts)
        .build();
  }

  @Override
  public String factoryIdentifier() {
    return NAME;
  }

  @Override
  public Set<ConfigOption<?>> requiredOptions() {
    return Set.of(FOLDER, UPSERTS);
  }

  @Override
  public Set<ConfigOption<?>> optionalOptions() {
    return Set.of();
  }

  @Override
  public DynamicTableSink createDynamicTableSink(Context context) {
    Configuration options = Configuration.fromMap(context.getCatalogTable().getOptions());
    return new Changelog(
        options.get(FOLDER),
        options.get(UPSERTS),
        (RowType) context.getPhysicalRowDataType().getLogicalType());
  }

  private record Changelog(String folder, boolean upserts, RowType type)
      implements DynamicTableSink {
    @Override
    public ChangelogMode getChangelogMode(ChangelogMode offered) {
      return upserts && offered.contains(RowKind.UPDATE_AFTER)
          ? ChangelogMode.upsert(false)
          : offered;
    }

    @Override
    public SinkRuntimeProvider getSinkRuntimeProvider(Context context) {
      return SinkV2Provider.of(
          BufferedFiles.sink(folder, new BinaryRows(new RowDataSerializer(type))));
    }

    @Override
    public DynamicTableSink copy() {
      return this;
    }

    @Override
    public String asSummaryString() {
      return NAME;
    }
  }

  /** Each subtask has a copy of its own. */
  private static final class BinaryRows implements Encoder<RowData> {
    private final RowDataSerializer serializer;
    private transient @Nullable DataOutputSerializer bytes;

    BinaryRows(RowDataSerializer serializer) {
      this.serializer = serializer;
    }

    @Override
    public void encode(RowData row, OutputStream file) throws IOException {
      if (bytes == null) {
        bytes = new DataOutputSerializer(1024);
      }
      bytes.clear();
      serializer.serialize(row, bytes);
      file.write(bytes.getSharedBuffer(), 0, bytes.length());
    }
  }
}
