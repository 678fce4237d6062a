package sluice.database.read;

import java.util.List;
import org.jspecify.annotations.Nullable;
import sluice.storage.Backup;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.BatchSource;
import sluice.values.type.Field;
import sluice.values.type.SqlType;

/** The result of {@code BACKUP}: the files of a data folder, a piece to a row. */
public final class BackupRows implements BatchSource {
  public static final List<Field> FIELDS =
      List.of(new Field("file", SqlType.TEXT), new Field("bytes", SqlType.BYTEA));

  private final Backup backup;

  public BackupRows(Backup backup) {
    this.backup = backup;
  }

  @Override
  public @Nullable Batch next() {
    Backup.Piece piece = backup.next();
    if (piece == null) {
      return null;
    }
    BatchBuilder row = new BatchBuilder(Field.types(FIELDS));
    row.addRow(piece.file(), piece.bytes());
    return row.build();
  }

  @Override
  public void close() {
    backup.close();
  }
}
