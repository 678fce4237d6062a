package sluice.storage;

import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;

/** Where the {@link Payload} of a segment is. */
public sealed interface Location {
  /** In memory, or in the log's entry. */
  record Inline(byte[] bytes) implements Location {}

  /** In RocksDB, under an id of its own. Format 1 does not give the length. */
  record Keyed(long id, int length) implements Location {
    static final int UNKNOWN = -1;
  }

  /** In one of the {@link PayloadFiles}, with the CRC-32C of its bytes. */
  record Filed(long file, int start, int length, int checksum) implements Location {}

  /** Writes a byte for the kind, then the components. */
  default ByteWriter write(ByteWriter out) {
    if (this instanceof Filed filed) {
      return out.writeByte(2)
          .writeVarLong(filed.file)
          .writeVarLong(filed.start)
          .writeVarLong(filed.length)
          .writeInt(filed.checksum);
    }
    return this instanceof Keyed keyed
        ? out.writeByte(3).writeVarLong(keyed.id).writeVarLong(keyed.length)
        : out.writeByte(0).write(((Inline) this).bytes);
  }

  /** Reads a location that ends the input. */
  static Location read(ByteReader in) {
    return switch (in.readByte()) {
      case 0 -> new Inline(in.read(in.remaining()));
      case 1 -> new Keyed(in.readVarLong(), Keyed.UNKNOWN);
      case 3 -> new Keyed(in.readVarLong(), in.readVarInt());
      default -> new Filed(in.readVarLong(), in.readVarInt(), in.readVarInt(), in.readInt());
    };
  }
}
