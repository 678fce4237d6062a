package sluice.values.codec;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.RowCodec;
import sluice.values.type.SqlType;

class BatchCodecTest {
  @Test
  void everyWidthAndLengthComesBack() {
    Random random = new Random(1);
    for (int bits = 0; bits <= Long.SIZE; bits++) {
      for (int rows : new int[] {0, 1, 2, 7, 8, 9, 65, 300}) {
        BatchBuilder builder =
            new BatchBuilder(List.of(SqlType.BIGINT, SqlType.TEXT, SqlType.BIGINT));
        long base = random.nextLong();
        for (int row = 0; row < rows; row++) {
          long value = bits == 0 ? base : base + (random.nextLong() >>> Long.SIZE - bits);
          builder.addRow(
              random.nextInt(5) == 0 ? null : value,
              random.nextInt(5) == 0 ? null : "x".repeat(random.nextInt(5 * bits + 1)),
              value);
        }
        Batch batch = builder.build();
        ByteReader in = new ByteReader(BatchCodec.encode(7, batch, new ByteWriter().writeByte(9)));
        assertEquals(7, in.readByte());
        BatchCodec stored = new BatchCodec(in);
        assertEquals(List.of(9, 0), List.of(in.readByte(), in.remaining()));
        Batch read = new Batch(stored.size(), stored.column(0), stored.column(1), stored.column(2));
        assertEquals(rows, read.size());
        for (int row = 0; row < rows; row++) {
          assertArrayEquals(RowCodec.encode(batch, row), RowCodec.encode(read, row));
        }
      }
    }
  }
}
