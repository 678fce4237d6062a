package sluice.engine.plain;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static sluice.engine.plain.Tables.column;
import static sluice.engine.plain.Tables.operator;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import sluice.values.Lists;
import sluice.values.plan.Expr;
import sluice.values.plan.Exprs;
import sluice.values.plan.Plan;

class JoinsTest {
  private static final List<Long> NULLS = Arrays.asList(null, null);
  private static final Expr SAME_KEY = operator("=", column(0), column(2));
  private static final Expr SMALLER = operator("<", column(1), column(3));

  private final Random random = new Random(4);
  private final Tables tables = new Tables();

  private List<List<Long>> rows(int size, int spread) {
    Supplier<Long> value =
        () -> random.nextInt(8) == 0 ? null : Long.valueOf(random.nextInt(spread));
    return Stream.generate(() -> Arrays.asList(value.get(), value.get())).limit(size).toList();
  }

  private static boolean sameKey(List<Long> left, List<Long> right) {
    return left.get(0) != null && left.get(0).equals(right.get(0));
  }

  private static boolean smaller(List<Long> left, List<Long> right) {
    return left.get(1) != null && right.get(1) != null && left.get(1) < right.get(1);
  }

  private static List<List<Long>> expected(
      List<List<Long>> lefts,
      List<List<Long>> rights,
      Plan.JoinKind kind,
      BiPredicate<List<Long>, List<Long>> test) {
    List<List<Long>> result = new ArrayList<>();
    for (List<Long> left : lefts) {
      List<List<Long>> partners = rights.stream().filter(right -> test.test(left, right)).toList();
      if (kind.returnsPairs()) {
        (partners.isEmpty() && kind.padsLeftRows() ? List.of(NULLS) : partners)
            .forEach(right -> result.add(Lists.concat(left, right)));
      } else if (partners.isEmpty() == (kind == Plan.JoinKind.ANTI)) {
        result.add(left);
      }
    }
    rights.stream()
        .filter(
            right ->
                kind.padsRightRows() && lefts.stream().noneMatch(left -> test.test(left, right)))
        .forEach(right -> result.add(Lists.concat(NULLS, right)));
    return result;
  }

  private Plan join(
      List<List<Long>> lefts, List<List<Long>> rights, Plan.JoinKind kind, Expr... terms) {
    return new Plan.Join(
        tables.add(lefts, 1 + random.nextInt(100)),
        tables.add(rights, 50),
        kind,
        Exprs.and(List.of(terms)),
        false);
  }

  @Test
  void everyKindMatchesNestedLoopsInOrder() {
    for (Plan.JoinKind kind : Plan.JoinKind.values()) {
      for (int[] sizes : new int[][] {{0, 5}, {5, 0}, {9, 7}, {150, 300}}) {
        List<List<Long>> lefts = rows(sizes[0], 4);
        List<List<Long>> rights = rows(sizes[1], 4);
        assertEquals(
            expected(lefts, rights, kind, JoinsTest::sameKey),
            tables.run(join(lefts, rights, kind, SAME_KEY)));
        assertEquals(
            expected(lefts, rights, kind, JoinsTest::smaller),
            tables.run(join(lefts, rights, kind, SMALLER)));
        assertEquals(
            expected(
                lefts, rights, kind, (left, right) -> sameKey(left, right) && smaller(left, right)),
            tables.run(join(lefts, rights, kind, SMALLER, SAME_KEY)));
      }
    }
  }

  @Test
  void holdsTheLeftInputWhenTheRightIsTooLarge() {
    List<List<Long>> lefts = rows(40, 3000);
    List<List<Long>> rights = rows(5000, 3000);
    for (Plan.JoinKind kind : Plan.JoinKind.values()) {
      assertEquals(
          expected(
                  lefts,
                  rights,
                  kind,
                  (left, right) -> sameKey(left, right) && smaller(left, right))
              .stream()
              .map(Object::toString)
              .sorted()
              .toList(),
          tables.run(join(lefts, rights, kind, SAME_KEY, SMALLER), 30_000).stream()
              .map(Object::toString)
              .sorted()
              .toList());
    }
  }

  @Test
  void anEarlierTermGuardsAKeyThatCanFail() {
    Expr quotient = operator("=", operator("/", Tables.number(6), column(0)), column(2));
    Plan join =
        join(
            List.of(List.of(0L, 0L), List.of(2L, 0L)),
            List.of(List.of(3L, 0L)),
            Plan.JoinKind.SEMI,
            operator("<>", column(0), Tables.number(0)),
            quotient);
    assertEquals(List.of(List.of(2L, 0L)), tables.run(join));
  }

  @Test
  void anAsOfJoinTakesTheNearestRow() {
    List<List<Long>> lefts = rows(200, 9);
    List<List<Long>> rights = rows(40, 9);
    Comparator<List<Long>> byTime = Comparator.comparing(row -> row.get(1));
    for (boolean below : new boolean[] {true, false}) {
      List<List<Long>> expected =
          lefts.stream()
              .map(
                  left -> {
                    Stream<List<Long>> matches =
                        rights.stream()
                            .filter(
                                right ->
                                    sameKey(left, right)
                                        && (below ? smaller(right, left) : smaller(left, right)));
                    return Lists.<Long>concat(
                        left, (below ? matches.max(byTime) : matches.min(byTime)).orElse(NULLS));
                  })
              .toList();
      Expr match = operator(below ? "<" : ">", column(3), column(1));
      assertEquals(
          expected,
          tables.run(
              new Plan.AsOfJoin(
                  tables.add(lefts, 30), tables.add(rights, 7), true, match, SAME_KEY)));
    }
  }
}
