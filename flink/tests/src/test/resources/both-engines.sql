-- Each query runs on both engines, over the streams a and b (id, k, v, ts). $ starts a name that each engine has
-- for itself. A key's rows are in one partition, so the order between partitions does not matter.

CREATE QUERY $route {engine} AS INSERT INTO $routed SELECT id, k, 100 / v AS q, ts FROM a WHERE k <> 1
ALSO SIDE OUTPUT big WHEN v > 7 INTO $route_rest SELECT _tag AS tag, id
ELSE SIDE OUTPUT negative WHEN v < 0 INTO $route_rest SELECT _tag, id
ELSE SIDE OUTPUT late INTO $route_late
ELSE SIDE OUTPUT other INTO $route_rest SELECT _tag, id;

CREATE QUERY $hop {engine} AS INSERT INTO $hops
SELECT window_start, window_end, k, count(*) AS n, sum(100 / v) AS total, count(DISTINCT v) AS kinds
FROM HOP(a, ts, INTERVAL '10 seconds', INTERVAL '30 seconds') GROUP BY window_start, window_end, k
ELSE SIDE OUTPUT late INTO $hop_late
ELSE SIDE OUTPUT error INTO $hop_failed;

CREATE QUERY $session {engine} AS INSERT INTO $sessions SELECT k, window_start, window_end, count(*) AS n, sum(v) AS total
FROM SESSION(a PARTITION BY k, ts, INTERVAL '6 seconds') GROUP BY k, window_start, window_end
ELSE SIDE OUTPUT long OF RESULT WHEN n > 8 INTO $long_sessions;

CREATE QUERY $join {engine} AS INSERT INTO $pairs SELECT a.id, b.id AS other
FROM a JOIN b ON a.k = b.k AND b.ts BETWEEN a.ts AND a.ts + INTERVAL '8 seconds' AND a.v <> b.v
ELSE SIDE OUTPUT late INTO $join_late SELECT id, _watermark
ELSE SIDE OUTPUT unmatched OF a INTO $lonely_a
ELSE SIDE OUTPUT unmatched OF b INTO $lonely_b;

CREATE QUERY $first {engine} AS INSERT INTO $firsts SELECT id, k, 100 / v AS q FROM a
QUALIFY row_number() OVER (PARTITION BY k, id % 40 ORDER BY ts) = 1
ELSE SIDE OUTPUT duplicate INTO $repeats
ELSE SIDE OUTPUT error INTO $first_failed;

CREATE QUERY $function {engine} AS INSERT INTO $tallies SELECT * FROM tally(TABLE a PARTITION BY k)
ELSE SIDE OUTPUT late INTO $tally_late
ELSE SIDE OUTPUT minutes INTO $minutes;

-- Rows cross a second shuffle: results of windows,
CREATE QUERY $best {engine} AS INSERT INTO $winners SELECT * FROM (
  SELECT window_start, window_end, k, sum(v) AS total FROM TUMBLE(b, ts, INTERVAL '20 seconds') GROUP BY window_start, window_end, k
) AS totals QUALIFY row_number() OVER (PARTITION BY window_start, window_end ORDER BY total DESC NULLS LAST, k) <= 3;

-- and rows of two inputs that are unnested, and versions that take each other back.
CREATE QUERY $histogram {engine} AS INSERT INTO $histogram_rows SELECT n % 7 AS rest, count(*) AS words, sum(n) AS total FROM (
  SELECT word, count(*) AS n FROM (SELECT id, k FROM a UNION ALL SELECT id, k FROM b) AS both_streams,
    unnest(ARRAY['k' || k, 'i' || id % 50]) AS word GROUP BY word
) AS counts GROUP BY n % 7;

-- These run on the server either way, and take their time from a query above.
CREATE QUERY $after_route AS INSERT INTO $route_counts
SELECT window_end, count(*) AS n FROM TUMBLE($routed, ts, INTERVAL '10 seconds') GROUP BY window_start, window_end;

CREATE QUERY $after_hop AS INSERT INTO $hop_counts SELECT window_end, sum(n) AS n FROM $hops GROUP BY window_end;
