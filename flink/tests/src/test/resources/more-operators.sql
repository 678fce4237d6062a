-- The operators that both-engines.sql leaves out, to keep it quick: -Dqueries=more-operators.sql runs them the same way.

CREATE QUERY $over {engine} AS INSERT INTO $frames SELECT id,
  sum(v) OVER (PARTITION BY k ORDER BY ts ROWS 2 PRECEDING) AS recent, lag(v) OVER (PARTITION BY k ORDER BY ts) AS before
FROM a;

CREATE QUERY $range {engine} AS INSERT INTO $ranges
SELECT id, count(*) OVER (PARTITION BY k ORDER BY ts RANGE INTERVAL '9 seconds' PRECEDING) AS n FROM b
ELSE SIDE OUTPUT late INTO $range_late;

CREATE QUERY $as_of {engine} AS INSERT INTO $latest SELECT a.id, b.id AS other
FROM a ASOF JOIN b MATCH_CONDITION b.ts <= a.ts ON a.k = b.k
ELSE SIDE OUTPUT unmatched OF a INTO $too_early;

CREATE QUERY $plain {engine} AS INSERT INTO $twins SELECT a.id, b.v FROM a JOIN b ON a.k = b.k AND a.id % 20 = b.id % 20 WHERE a.v > 8;

CREATE QUERY $window_join {engine} AS INSERT INTO $together SELECT x.id, y.id AS other
FROM TUMBLE(a, ts, INTERVAL '5 seconds') x LEFT JOIN TUMBLE(b, ts, INTERVAL '5 seconds') y
ON x.window_start = y.window_start AND x.window_end = y.window_end AND x.k = y.k;

CREATE QUERY $top {engine} AS INSERT INTO $highest SELECT k, id FROM a
QUALIFY row_number() OVER (PARTITION BY k ORDER BY v DESC NULLS LAST, id) <= 2;

CREATE QUERY $window_function {engine} AS INSERT INTO $window_totals SELECT * FROM totals(TABLE TUMBLE(
  (SELECT id::bigint AS id, 'c' || k AS customer_name, v::numeric(10,2) AS amount, ts FROM a WHERE v > 0), ts, INTERVAL '20 seconds')
  PARTITION BY customer_name);

CREATE QUERY $two_function {engine} AS INSERT INTO $sums SELECT * FROM meet(
  TABLE (SELECT id, coalesce(v, 0) AS v FROM a) PARTITION BY id, TABLE (SELECT id, coalesce(v, 0) AS v FROM b) PARTITION BY id)
ELSE SIDE OUTPUT agreed INTO $agreements;

CREATE QUERY $rollup {engine} AS INSERT INTO $rolled SELECT window_start, k, sum(n) AS n, last_value(n ORDER BY small) AS closing
FROM TUMBLE((SELECT window_start AS small, k, count(*) AS n FROM HOP(a, ts, INTERVAL '3 seconds', INTERVAL '7 seconds')
  GROUP BY window_start, window_end, k), small, INTERVAL '20 seconds')
GROUP BY window_start, window_end, k;
