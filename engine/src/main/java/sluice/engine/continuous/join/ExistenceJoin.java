package sluice.engine.continuous.join;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import sluice.engine.condition.JoinKeys;
import sluice.engine.continuous.plan.Node;
import sluice.engine.continuous.runtime.Operator;
import sluice.engine.continuous.runtime.OperatorContext;
import sluice.engine.continuous.runtime.Waiting;
import sluice.values.bytes.ByteReader;
import sluice.values.bytes.ByteWriter;
import sluice.values.bytes.Keys;
import sluice.values.codec.KeyCodec;
import sluice.values.column.Batch;
import sluice.values.column.BatchBuilder;
import sluice.values.column.Values;
import sluice.values.compile.Programs;
import sluice.values.expression.Environment;
import sluice.values.expression.Program;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.type.SqlType;

/**
 * {@code [NOT] EXISTS} and {@code [NOT] IN} where equalities alone decide. Right rows are only
 * counted by key. A left row looks its key's count up, and is visited again only when that count
 * leaves or reaches zero, so a hot key costs no more than any other.
 *
 * <p>{@code NOT IN} compares one more <em>value</em>, in which NULL matches everything. Its left
 * rows are kept by key and then by that value, and its right rows are also counted by both.
 *
 * <p>Format 1 keeps the rows of both sides by key alone. They are converted in the first step.
 */
final class ExistenceJoin extends StreamJoin {
  private static final int ENTRY_BYTES = 200;
  private static final byte[] NO_VALUE = new byte[0];

  private static final byte[] NULL =
      new KeyCodec(List.of(SqlType.BIGINT))
          .encode(new Batch(1, Values.repeat(SqlType.BIGINT, null, 1)), 0);

  /** The sections that follow those of {@link Side#rows}. */
  private static final int VALUED_ROWS = 2;

  private static final int COUNTS = 3;

  private final Node.Unbounded sides;
  private final @Nullable ComparedValues leftValues;
  private final @Nullable ComparedValues rightValues;

  /** For each key whose right rows the change in hand has touched, what they were before it. */
  private final Map<ByteBuffer, Before> touched = new LinkedHashMap<>();

  private long touchedBytes;
  private int position;

  private record Before(boolean hadAny, boolean hadNull, Map<ByteBuffer, Boolean> had) {}

  ExistenceJoin(OperatorContext context, Node.Join node, Node.Unbounded sides, Operator next) {
    super(context, node, next);
    this.sides = sides;
    JoinKeys compared = comparison(node);
    leftValues =
        compared == null
            ? null
            : new ComparedValues(context, compared.left().get(0), node.left().input().fields());
    rightValues =
        compared == null
            ? null
            : new ComparedValues(context, compared.right().get(0), node.right().input().fields());
    Environment environment = context.batch().environment();
    if (leftValues != null) {
      migrate(environment, left, node.left().keys());
    }
    migrate(environment, right, node.right().keys());
  }

  static boolean serves(Node.Join node) {
    return !node.kind().returnsPairs()
        && (node.condition().equals(Expr.TRUE) || comparison(node) != null);
  }

  /** The two sides of the {@code COALESCE(left = right, true)} that {@code NOT IN} becomes. */
  private static @Nullable JoinKeys comparison(Node.Join node) {
    List<Expr> operands = node.condition().operands();
    if (!Exprs.is(node.condition(), Expr.Form.COALESCE)
        || operands.size() != 2
        || !Exprs.calls(operands.get(0), "=")
        || !operands.get(1).equals(Expr.TRUE)) {
      return null;
    }
    JoinKeys keys = JoinKeys.of(operands.get(0), node.left().input().fields().size());
    return keys.left().isEmpty() ? null : keys;
  }

  private void migrate(Environment environment, Side side, List<Expr> keys) {
    byte[] section = side.rows(NO_VALUE);
    if (!exists(section)) {
      return;
    }
    ComparedValues values = side == left ? leftValues : rightValues;
    Program keyProgram = Programs.compile(Expr.TRUE, keys);
    KeyCodec codec = new KeyCodec(side.keyTypes);
    state.forEach(
        section,
        Keys.beyond(section),
        entry -> {
          Partner partner = Partner.of(entry);
          Batch row = decode(side, partner);
          byte[] key = codec.encode(keyProgram.run(row, environment).orThrow(), 0);
          byte[] value = values == null ? NO_VALUE : values.of(row, 0);
          if (value != null && side == right) {
            count(key, value, partner.copies());
          } else if (value != null) {
            byte[] rest = Arrays.copyOfRange(entry.key(), 1 + key.length, entry.key().length);
            state.put(Keys.join(leftRows(key, value), rest), entry.value());
          }
          state.delete(entry.key());
        });
  }

  @Override
  void add(Side side, Arrival row) {
    ComparedValues values = side == left ? leftValues : rightValues;
    byte[] value = !row.joins() ? null : values == null ? NO_VALUE : values.arriving(row);
    if (side == left && left.showsAlone(value != null && isMatched(row.key(), value))) {
      emitAlone(left, row.waiting(), position, row.retracts());
    }
    if (value == null) {
      return;
    }
    if (side == right) {
      touch(row.key(), value);
      count(row.key(), value, row.retracts() ? -1 : 1);
    } else if (sides.leftRetracts()) {
      Partner.count(state, leftRows(row.key(), value), row, 0);
    } else {
      keep(leftRows(row.key(), value), row.chunk(), row.row(), 0);
    }
  }

  private void count(byte[] key, byte[] value, long change) {
    count(countKey(key, NO_VALUE), change);
    if (value.length > 0) {
      count(countKey(key, value), change);
    }
  }

  /** A side that only appends never returns to zero, so its counts stay as they first are. */
  private void count(byte[] place, long change) {
    byte[] stored = state.get(place);
    long count = change + (stored == null ? 0 : new ByteReader(stored).readVarLong());
    if (count <= 0) {
      state.delete(place);
    } else if (stored == null || sides.rightRetracts()) {
      state.put(place, new ByteWriter(Long.BYTES).writeVarLong(count).toArray());
    }
  }

  private boolean isMatched(byte[] key, byte[] value) {
    return Arrays.equals(value, NULL) ? has(key, NO_VALUE) : has(key, value) || hasNull(key);
  }

  private void touch(byte[] key, byte[] value) {
    if (touchedBytes > Batch.BYTES) {
      settleAll();
    }
    touchedBytes += ENTRY_BYTES + key.length + value.length;
    Before before =
        touched.computeIfAbsent(
            ByteBuffer.wrap(key),
            same -> new Before(has(key, NO_VALUE), hasNull(key), new LinkedHashMap<>()));
    if (value.length > 0 && !Arrays.equals(value, NULL)) {
      before.had.computeIfAbsent(ByteBuffer.wrap(value), same -> has(key, value));
    }
  }

  /** A change is judged as a whole, so an update of a key's only right row changes nothing. */
  @Override
  void before(Side side, int next) {
    if (next != position) {
      settleAll();
    }
    position = next;
  }

  private void settleAll() {
    touched.forEach((key, before) -> settle(key.array(), before));
    touched.clear();
    touchedBytes = 0;
  }

  private void settle(byte[] key, Before before) {
    boolean hasNull = hasNull(key);
    if (hasNull != before.hadNull) {
      settleNull(key, before, hasNull);
    } else if (!hasNull) {
      before.had.forEach(
          (value, had) -> {
            if (had != has(key, value.array())) {
              flipAll(leftRows(key, value.array()), !had);
            }
          });
      if (before.hadAny != has(key, NO_VALUE)) {
        flipAll(leftRows(key, leftValues == null ? NO_VALUE : NULL), !before.hadAny);
      }
    }
  }

  /**
   * The first NULL has come or the last has gone, which flips each row that nothing else matches.
   */
  private void settleNull(byte[] key, Before before, boolean came) {
    byte[] all = leftRows(key, NO_VALUE);
    state.forEach(
        all,
        Keys.beyond(all),
        entry -> {
          Partner partner = Partner.of(entry);
          byte[] value = requireNonNull(requireNonNull(leftValues).of(decode(left, partner), 0));
          boolean isNull = Arrays.equals(value, NULL);
          Boolean had =
              isNull ? Boolean.valueOf(before.hadAny) : before.had.get(ByteBuffer.wrap(value));
          if (!(came && had != null ? had : has(key, isNull ? NO_VALUE : value))) {
            flip(partner, came);
          }
        });
  }

  private void flipAll(byte[] prefix, boolean matched) {
    state.forEach(prefix, Keys.beyond(prefix), entry -> flip(Partner.of(entry), matched));
  }

  private void flip(Partner partner, boolean matched) {
    for (long copy = 0; copy < partner.copies(); copy++) {
      emitAlone(left, partner.waiting(), position, !left.showsAlone(matched));
    }
  }

  private boolean hasNull(byte[] key) {
    return rightValues != null && has(key, NULL);
  }

  /** Whether a key has a right row with a value or, given none, any right row. */
  private boolean has(byte[] key, byte[] value) {
    return state.get(countKey(key, value)) != null;
  }

  private static byte[] countKey(byte[] key, byte[] value) {
    return Keys.in(COUNTS).write(key).write(value).toArray();
  }

  private byte[] leftRows(byte[] key, byte[] value) {
    return leftValues == null
        ? left.rows(key)
        : Keys.in(VALUED_ROWS).write(key).write(value).toArray();
  }

  private static Batch decode(Side side, Partner partner) {
    BatchBuilder row = new BatchBuilder(side.types);
    Waiting.read(partner.waiting(), row, 0, side.width);
    row.endRow();
    return row.build();
  }
}
