-- Each scenario is some Sluice statements, then for each table that they fill, the same rows in DuckDB's batch SQL.
--
-- Sluice has the streams a and b (id, k, v, ts) and the table t (k, v). In DuckDB, times are microseconds, each row of
-- a and b also has the watermark that it met (wm) and its commit (c), and t_history has the versions of t.
-- {name} is a random parameter, or the watermark of a stream now; [name] is that parameter as an interval; $ is the scenario's name.
-- "bounded" says that no state is left after the final watermark; "ordered" that the rows must come in the given order.

-- scenario route bounded
INSERT INTO $main SELECT id, 100 / v AS q FROM a WHERE k <> 1
ALSO SIDE OUTPUT big WHEN v > 7 INTO $rest SELECT _tag AS tag, id
ELSE SIDE OUTPUT negative WHEN v < 0 INTO $rest SELECT _tag, id
ELSE SIDE OUTPUT late INTO $late SELECT id, _watermark
ELSE SIDE OUTPUT other INTO $rest SELECT _tag, id
ELSE SIDE OUTPUT error INTO $rest SELECT _tag, id
-- expect $main ordered
SELECT id, 100 // v FROM a WHERE k <> 1 AND ts >= wm AND coalesce(v, 1) > 0 ORDER BY id
-- expect $late ordered
SELECT id, wm FROM a WHERE k <> 1 AND ts < wm AND coalesce(v, 1) >= 0 ORDER BY id
-- expect $rest ordered
SELECT tag, id FROM (
  SELECT 'big' AS tag, id FROM a WHERE v > 7
  UNION ALL SELECT 'negative', id FROM a WHERE v < 0
  UNION ALL SELECT 'other', id FROM a WHERE coalesce(k, 1) = 1 AND coalesce(v, 1) >= 0
  UNION ALL SELECT 'error', id FROM a WHERE k <> 1 AND ts >= wm AND v = 0) ORDER BY id, tag

-- scenario tumble bounded
INSERT INTO $main SELECT window_start, window_end, k, count(*) AS n, sum(100 / v) AS total, min(v) AS least, count(DISTINCT v) AS kinds,
  count(*) FILTER (WHERE v > 4) AS high, bool_or(v < 0) AS negative
FROM TUMBLE(a, ts, [size], [offset]) GROUP BY window_start, window_end, k HAVING count(*) <> 3
ELSE SIDE OUTPUT late INTO $late SELECT id, _watermark
ELSE SIDE OUTPUT error INTO $failed SELECT id, _code
-- expect $main
SELECT s, s + {size}, k, count(*), sum(100 // v), min(v), count(DISTINCT v), count(*) FILTER (WHERE v > 4), bool_or(v < 0)
FROM (SELECT *, floor_to(ts - {offset}, {size}) + {offset} AS s FROM a)
WHERE s + {size} > wm AND s + {size} <= {wa} AND coalesce(v, 1) <> 0 GROUP BY s, k HAVING count(*) <> 3
-- expect $late ordered
SELECT id, wm FROM a WHERE floor_to(ts - {offset}, {size}) + {offset} + {size} <= wm ORDER BY id
-- expect $failed ordered
SELECT id, '22012' FROM a WHERE floor_to(ts - {offset}, {size}) + {offset} + {size} > wm AND v = 0 ORDER BY id

-- scenario hop bounded
INSERT INTO $main SELECT window_start, k, count(*) AS n, max(v) AS most, count(DISTINCT v) AS kinds
FROM HOP(a, ts, [slide], [size]) GROUP BY window_start, window_end, k
ELSE SIDE OUTPUT late INTO $late SELECT id
-- expect $main
SELECT s, k, count(*), max(v), count(DISTINCT v) FROM hops WHERE e > wm AND e <= {wa} GROUP BY s, k
-- expect $late ordered
SELECT DISTINCT id FROM hops WHERE e <= wm ORDER BY id

-- scenario hop_reading_its_bounds bounded
INSERT INTO $main SELECT window_end, sum(100 / v) AS total, count(*) FILTER (WHERE ts = window_start) AS on_edge
FROM HOP(a, ts, [slide], [size]) GROUP BY window_start, window_end
ELSE SIDE OUTPUT error INTO $failed SELECT id
-- expect $main
SELECT e, sum(100 // v), count(*) FILTER (WHERE ts = s) FROM hops WHERE e > wm AND e <= {wa} AND coalesce(v, 1) <> 0 GROUP BY e
-- expect $failed ordered
SELECT DISTINCT id FROM hops WHERE e > wm AND v = 0 ORDER BY id

-- scenario rollups bounded
INSERT INTO $small SELECT window_start, window_end, window_time, k, count(*) AS n
FROM HOP(a, ts, [slide], [size]) GROUP BY window_start, window_end, k;
INSERT INTO $by_start SELECT window_start, sum(n) AS n FROM TUMBLE($small, window_start, [size]) GROUP BY window_start, window_end;
INSERT INTO $by_time SELECT window_start, sum(n) AS n FROM TUMBLE($small, window_time, [size]) GROUP BY window_start, window_end
-- expect $by_start ordered
SELECT s - (s % {size} + {size}) % {size} AS large, count(*) FROM hops, (SELECT {wa}::hugeint - {size} AS fired)
WHERE e > wm AND e <= {wa} AND large + {size} <= least({wa}, fired - (fired % {slide} + {slide}) % {slide} + {slide}) GROUP BY large ORDER BY large
-- expect $by_time ordered
SELECT e - 1 - ((e - 1) % {size} + {size}) % {size} AS large, count(*) FROM hops WHERE e > wm AND large + {size} <= {wa} GROUP BY large ORDER BY large

-- scenario first_and_last bounded
INSERT INTO $main SELECT window_start, k, first_value(v) AS opening, last_value(v) AS closing, last_value(v ORDER BY ts) AS latest
FROM HOP(a, ts, [slide], [size]) GROUP BY window_start, window_end, k
-- expect $main
SELECT s, k, first(v ORDER BY id) FILTER (WHERE v IS NOT NULL), last(v ORDER BY id) FILTER (WHERE v IS NOT NULL),
  last(v ORDER BY ts, id) FILTER (WHERE v IS NOT NULL)
FROM hops WHERE e > wm AND e <= {wa} GROUP BY s, k

-- scenario hop_rows bounded
INSERT INTO $main SELECT id, window_start, window_end FROM HOP(a, ts, [slide], [size])
-- expect $main ordered
SELECT id, s, e FROM hops ORDER BY id, s

-- scenario cumulate bounded
INSERT INTO $main SELECT window_start, window_end, k, count(*) AS n, sum(v) AS total
FROM CUMULATE(a, ts, [slide], [three_slides]) GROUP BY window_start, window_end, k
ELSE SIDE OUTPUT late INTO $late SELECT id
-- expect $main
SELECT s, e, k, count(*), sum(v) FROM cumulations WHERE e > wm AND e <= {wa} GROUP BY s, e, k
-- expect $late ordered
SELECT DISTINCT id FROM cumulations WHERE e <= wm ORDER BY id

-- scenario sessions bounded
INSERT INTO $main SELECT k, window_start, window_end, count(*) AS n, sum(100 / v) AS total
FROM SESSION(a PARTITION BY k, ts, [slide]) GROUP BY k, window_start, window_end
ELSE SIDE OUTPUT late INTO $late SELECT id
ELSE SIDE OUTPUT error INTO $failed SELECT id
-- expect $main
SELECT * FROM sessions WHERE e < {wa}
-- expect $late ordered
SELECT id FROM a WHERE ts < wm ORDER BY id
-- expect $failed ordered
SELECT id FROM a WHERE ts >= wm AND v = 0 ORDER BY id

-- scenario session_rows bounded
INSERT INTO $main SELECT k, window_start, window_end, count(DISTINCT id) AS n, sum(100 / v) AS total
FROM SESSION(a PARTITION BY k, ts, [slide]) GROUP BY k, window_start, window_end
ELSE SIDE OUTPUT error INTO $failed SELECT id;
CREATE MATERIALIZED VIEW $open WITH (emit = 'updates') AS SELECT k, window_start, window_end, count(DISTINCT id) AS n, sum(100 / v) AS total
FROM SESSION(a PARTITION BY k, ts, [slide]) GROUP BY k, window_start, window_end
ELSE SIDE OUTPUT error INTO $failed SELECT id ELSE SIDE OUTPUT late INTO $late
-- expect $main
SELECT * FROM sessions WHERE e < {wa}
-- expect $open
SELECT * FROM sessions

-- scenario open_sessions bounded
CREATE MATERIALIZED VIEW $main WITH (emit = 'updates') AS SELECT k, window_start, window_end, count(*) AS n, sum(100 / v) AS total
FROM SESSION(a PARTITION BY k, ts, [slide]) GROUP BY k, window_start, window_end
-- expect $main
SELECT * FROM sessions

-- scenario lateness bounded
CREATE MATERIALIZED VIEW $main WITH (allowed_lateness = '{lateness} microseconds') AS
SELECT window_start, k, count(*) AS n, min(v) AS least FROM HOP(a, ts, [slide], [size]) GROUP BY window_start, window_end, k
ELSE SIDE OUTPUT late INTO $late SELECT id
ALSO SIDE OUTPUT version OF RESULT INTO $versions SELECT window_start, k, n
-- expect $main
SELECT s, k, count(*), min(v) FROM hops WHERE e + {lateness} > wm AND e <= {wa} GROUP BY s, k
-- expect $late ordered
SELECT DISTINCT id FROM hops WHERE e + {lateness} <= wm ORDER BY id
-- expect $versions
SELECT s, k, count(*) FROM hops WHERE e > wm AND e <= {wa} GROUP BY s, k
UNION ALL SELECT s, k, n FROM (SELECT *, count(*) OVER (PARTITION BY s, k ORDER BY id) AS n FROM hops WHERE e + {lateness} > wm) WHERE e <= wm

-- scenario open_windows bounded
CREATE MATERIALIZED VIEW $main WITH (emit = 'updates') AS
SELECT * FROM (SELECT window_end, k, count(*) AS n FROM TUMBLE(a, ts, [size]) GROUP BY window_start, window_end, k) AS counts
QUALIFY row_number() OVER (PARTITION BY window_end ORDER BY n DESC) <= 2
-- expect $main
SELECT e, k, count(*) AS n FROM tumbles WHERE e > wm GROUP BY e, k QUALIFY row_number() OVER (PARTITION BY e ORDER BY n DESC, k NULLS LAST) <= 2

-- scenario totals
INSERT INTO $main SELECT k, count(*) AS n, sum(v) AS total FROM a GROUP BY k
ELSE SIDE OUTPUT thirds OF RESULT WHEN n % 3 = 0 INTO $thirds SELECT k, n
-- expect $main
SELECT k, count(*), sum(v) FROM a GROUP BY k HAVING count(*) % 3 <> 0
-- expect $thirds ordered
SELECT k, count(*) OVER (PARTITION BY k ORDER BY id) AS n FROM a QUALIFY n % 3 = 0 ORDER BY id

-- scenario table_totals
CREATE MATERIALIZED VIEW $main AS SELECT count(*) AS n, min(v) AS least, max(v) AS most, count(DISTINCT v) AS kinds, sum(100 / v) AS total FROM t;
CREATE MATERIALIZED VIEW $signs AS SELECT DISTINCT v > 3 AS high FROM t;
CREATE MATERIALIZED VIEW $values AS SELECT v % 2 AS odd FROM t WHERE k > 0;
CREATE MATERIALIZED VIEW $nested AS SELECT odd, count(*) AS n FROM $values GROUP BY odd
-- expect $main
SELECT count(*), min(v), max(v), count(DISTINCT v), sum(100 // v) FROM t WHERE coalesce(v, 1) <> 0
-- expect $signs
SELECT DISTINCT v > 3 FROM t
-- expect $values
SELECT v % 2 FROM t WHERE k > 0
-- expect $nested
SELECT v % 2 AS odd, count(*) FROM t WHERE k > 0 GROUP BY odd

-- scenario interval_join bounded
INSERT INTO $main SELECT a.id, b.id AS other FROM a JOIN b ON a.k = b.k AND b.ts BETWEEN a.ts + [lower] AND a.ts + [upper] AND a.v <> b.v
ELSE SIDE OUTPUT late INTO $late SELECT id
ELSE SIDE OUTPUT unmatched OF a INTO $lonely_a SELECT id
ELSE SIDE OUTPUT unmatched OF b INTO $lonely_b SELECT id
-- expect $main
SELECT x, y FROM near WHERE differ
-- expect $late
SELECT id FROM a WHERE ts < wm UNION ALL SELECT id FROM b WHERE ts < wm
-- expect $lonely_a
SELECT id FROM timely_a WHERE id NOT IN (SELECT x FROM near WHERE differ) AND ts + {upper} < {wb}
-- expect $lonely_b
SELECT id FROM timely_b WHERE id NOT IN (SELECT y FROM near WHERE differ) AND ts - {lower} < {wa}

-- scenario outer_interval_join bounded
INSERT INTO $main SELECT a.id, b.id AS other FROM a FULL JOIN b ON a.k = b.k AND b.ts >= a.ts + [lower] AND b.ts - a.ts <= [upper];
INSERT INTO $alone SELECT id FROM a WHERE NOT EXISTS (SELECT 1 FROM b WHERE a.k = b.k AND b.ts BETWEEN a.ts + [lower] AND a.ts + [upper]);
INSERT INTO $met SELECT id FROM a WHERE EXISTS (SELECT 1 FROM b WHERE a.k = b.k AND b.ts BETWEEN a.ts + [lower] AND a.ts + [upper])
-- expect $main
SELECT x, y FROM near
UNION ALL SELECT id, NULL FROM timely_a WHERE id NOT IN (SELECT x FROM near) AND ts + {upper} < {wb}
UNION ALL SELECT NULL, id FROM timely_b WHERE id NOT IN (SELECT y FROM near) AND ts - {lower} < {wa}
-- expect $alone
SELECT id FROM timely_a WHERE id NOT IN (SELECT x FROM near) AND ts + {upper} < {wb}
-- expect $met
SELECT DISTINCT x FROM near

-- scenario join_then_window bounded
INSERT INTO $pairs SELECT b.ts, a.id FROM a JOIN b ON a.k = b.k AND b.ts BETWEEN a.ts + [lower] AND a.ts + [upper];
INSERT INTO $main SELECT window_end, count(*) AS n FROM TUMBLE($pairs, ts, [size]) GROUP BY window_end
ELSE SIDE OUTPUT late INTO $late SELECT id
-- expect $main
SELECT floor_to(ts, {size}) + {size} AS e, count(*) FROM near JOIN b ON id = y GROUP BY e HAVING e <= least({wb}, {wa} + least({lower}, 0))
-- expect $late
SELECT 1 WHERE false

-- scenario window_join bounded
INSERT INTO $main SELECT x.id, y.id AS other FROM TUMBLE(a, ts, [size]) AS x LEFT JOIN TUMBLE(b, ts, [size]) AS y
  ON x.k = y.k AND x.window_start = y.window_start AND x.window_end = y.window_end
ELSE SIDE OUTPUT unmatched OF y INTO $lonely SELECT id
-- expect $main
SELECT x.id, y.id FROM tumbles x LEFT JOIN (SELECT * FROM tumbles_b WHERE e > wm) y ON x.k = y.k AND x.e = y.e WHERE x.e > x.wm AND (y.id IS NOT NULL OR x.e <= {wb})
-- expect $lonely
SELECT id FROM tumbles_b y WHERE e > wm AND e <= {wa} AND NOT EXISTS (SELECT 1 FROM tumbles x WHERE x.k = y.k AND x.e = y.e AND x.e > x.wm)

-- scenario lookup
INSERT INTO $main SELECT a.id, t.v FROM a JOIN t FOR SYSTEM_TIME AS OF PROCTIME() ON t.k = a.k
ELSE SIDE OUTPUT unmatched OF a INTO $lonely SELECT id;
INSERT INTO $by_value SELECT a.id, t.k FROM a LEFT JOIN t FOR SYSTEM_TIME AS OF PROCTIME() ON t.v = a.v
-- expect $main ordered
SELECT a.id, h.v FROM a JOIN t_history h ON h.k = a.k AND greatest(a.c, {created}) BETWEEN h.first AND h.last ORDER BY id
-- expect $lonely ordered
SELECT id FROM a WHERE NOT EXISTS (SELECT 1 FROM t_history h WHERE h.k = a.k AND greatest(a.c, {created}) BETWEEN h.first AND h.last) ORDER BY id
-- expect $by_value
SELECT a.id, h.k FROM a LEFT JOIN t_history h ON h.v = a.v AND greatest(a.c, {created}) BETWEEN h.first AND h.last

-- scenario as_of
INSERT INTO $main SELECT a.id, b.ts FROM a ASOF JOIN b MATCH_CONDITION b.ts <= a.ts ON a.k = b.k
ELSE SIDE OUTPUT unmatched OF a INTO $lonely SELECT id;
INSERT INTO $strict SELECT a.id, b.ts FROM a LEFT ASOF JOIN b MATCH_CONDITION a.ts > b.ts ON a.k = b.k
-- expect $main
SELECT a.id, b.ts FROM timely_a a ASOF JOIN timely_b b ON a.k = b.k AND b.ts <= a.ts WHERE a.ts < {wb}
-- expect $lonely
SELECT id FROM timely_a a WHERE ts < {wb} AND NOT EXISTS (SELECT 1 FROM timely_b b WHERE a.k = b.k AND b.ts <= a.ts)
-- expect $strict
SELECT id, (SELECT max(ts) FROM timely_b b WHERE a.k = b.k AND b.ts < a.ts) FROM timely_a a WHERE ts <= {wb}

-- scenario plain_join
INSERT INTO $main SELECT a.id, b.id AS other FROM a, b WHERE a.k = b.k AND a.v < b.v;
INSERT INTO $full SELECT a.id, t.k, t.v FROM a FULL JOIN t ON a.k = t.k AND t.v > 2;
INSERT INTO $grouped SELECT t.v, count(a.id) AS n, max(a.v) AS most FROM t LEFT JOIN a ON a.k = t.k GROUP BY t.v;
CREATE MATERIALIZED VIEW $self AS SELECT x.k, y.k AS other FROM t x LEFT JOIN t y ON x.v = y.v AND x.k <> y.k
-- expect $main
SELECT a.id, b.id FROM a, b WHERE a.k = b.k AND a.v < b.v
-- expect $full
SELECT a.id, t.k, t.v FROM a FULL JOIN t ON a.k = t.k AND t.v > 2
-- expect $grouped
SELECT t.v, count(a.id), max(a.v) FROM t LEFT JOIN a ON a.k = t.k GROUP BY t.v
-- expect $self
SELECT x.k, y.k FROM t x LEFT JOIN t y ON x.v = y.v AND x.k <> y.k

-- scenario subqueries
INSERT INTO $main SELECT id FROM a WHERE v IN (SELECT v FROM t);
INSERT INTO $none SELECT id FROM a WHERE v NOT IN (SELECT v FROM t WHERE k < 2);
INSERT INTO $above WITH big AS (SELECT * FROM a WHERE v > 1) SELECT id FROM big WHERE v >= (SELECT max(v) FROM t);
CREATE MATERIALIZED VIEW $counted AS SELECT k, (SELECT count(*) FROM b WHERE b.k = t.k) AS n FROM t
-- expect $main
SELECT id FROM a WHERE v IN (SELECT v FROM t)
-- expect $none
SELECT id FROM a WHERE v NOT IN (SELECT v FROM t WHERE k < 2)
-- expect $above
SELECT id FROM a WHERE v > 1 AND v >= (SELECT max(v) FROM t)
-- expect $counted
SELECT k, (SELECT count(*) FROM b WHERE b.k = t.k) FROM t

-- scenario first_to_arrive
INSERT INTO $main SELECT id, 100 / v AS q FROM a QUALIFY row_number() OVER (PARTITION BY k) = 1
ELSE SIDE OUTPUT duplicate INTO $repeats SELECT id
ELSE SIDE OUTPUT error INTO $failed SELECT id;
INSERT INTO $pairs SELECT DISTINCT k, v FROM a
-- expect $main ordered
SELECT id, 100 // v FROM a WHERE coalesce(v, 1) <> 0 QUALIFY row_number() OVER (PARTITION BY k ORDER BY id) = 1 ORDER BY id
-- expect $repeats ordered
SELECT id FROM a WHERE EXISTS (SELECT 1 FROM a e WHERE e.k IS NOT DISTINCT FROM a.k AND e.id < a.id AND coalesce(e.v, 1) <> 0) ORDER BY id
-- expect $failed ordered
SELECT id FROM a WHERE v = 0 AND NOT EXISTS (SELECT 1 FROM a e WHERE e.k IS NOT DISTINCT FROM a.k AND e.id < a.id AND coalesce(e.v, 1) <> 0) ORDER BY id
-- expect $pairs ordered
SELECT k, v FROM a GROUP BY k, v ORDER BY min(id)

-- scenario first_in_time
INSERT INTO $main SELECT id, place FROM (SELECT *, row_number() OVER (PARTITION BY k ORDER BY ts) AS place FROM a) AS ranked WHERE place <= {n}
ELSE SIDE OUTPUT duplicate INTO $repeats SELECT id
-- expect $main ordered
SELECT id, row_number() OVER (PARTITION BY k ORDER BY ts, id) AS place FROM timely_a WHERE ts < {wa} QUALIFY place <= {n} ORDER BY ts, id
-- expect $repeats ordered
SELECT id FROM timely_a WHERE ts < {wa} QUALIFY row_number() OVER (PARTITION BY k ORDER BY ts, id) > {n} ORDER BY ts, id

-- scenario top
INSERT INTO $main SELECT k, id, row_number() OVER (PARTITION BY k ORDER BY v DESC NULLS LAST) AS place FROM a QUALIFY place <= {n};
INSERT INTO $latest SELECT k, id FROM a QUALIFY row_number() OVER (PARTITION BY k ORDER BY ts DESC) = 1;
CREATE MATERIALIZED VIEW $changing AS SELECT k, v FROM t ORDER BY v, k LIMIT {n} OFFSET 1
-- expect $main
SELECT k, id, row_number() OVER (PARTITION BY k ORDER BY v DESC NULLS LAST, id) AS place FROM a QUALIFY place <= {n}
-- expect $latest
SELECT k, id FROM a QUALIFY row_number() OVER (PARTITION BY k ORDER BY ts DESC, id) = 1
-- expect $changing
SELECT k, v FROM t ORDER BY v NULLS LAST, k LIMIT {n} OFFSET 1

-- scenario top_of_window bounded
INSERT INTO $main SELECT id, row_number() OVER (PARTITION BY window_start, window_end, k ORDER BY v) AS place FROM TUMBLE(a, ts, [size]) QUALIFY place <= {n};
INSERT INTO $groups SELECT * FROM (SELECT window_end, k, count(*) AS n FROM HOP(a, ts, [slide], [size]) GROUP BY window_start, window_end, k) AS counts
QUALIFY row_number() OVER (PARTITION BY window_end ORDER BY n DESC) = 1;
INSERT INTO $first SELECT id FROM TUMBLE(a, ts, [size]) QUALIFY row_number() OVER (PARTITION BY window_start, window_end, k) = 1
-- expect $main
SELECT id, row_number() OVER (PARTITION BY e, k ORDER BY v NULLS LAST, id) AS place FROM tumbles WHERE e > wm AND e <= {wa} QUALIFY place <= {n}
-- expect $groups ordered
SELECT e, k, count(*) AS n FROM hops WHERE e > wm AND e <= {wa} GROUP BY e, k QUALIFY row_number() OVER (PARTITION BY e ORDER BY n DESC, k NULLS LAST) = 1 ORDER BY e
-- expect $first ordered
SELECT min(id) AS id FROM tumbles WHERE e > wm GROUP BY e, k ORDER BY id

-- scenario over_rows
INSERT INTO $main SELECT id, sum(v) OVER (w ROWS {n} PRECEDING) AS recent, max(v) OVER (w ROWS BETWEEN 3 PRECEDING AND 1 PRECEDING) AS before,
  lag(v, {n}, -1) OVER w AS earlier, count(*) OVER w AS so_far, row_number() OVER w AS place
FROM a WINDOW w AS (PARTITION BY k ORDER BY ts)
-- expect $main ordered
SELECT id, sum(v) OVER (w ROWS {n} PRECEDING), max(v) OVER (w ROWS BETWEEN 3 PRECEDING AND 1 PRECEDING), lag(v, {n}, -1) OVER w,
  count(*) OVER (PARTITION BY k ORDER BY ts), row_number() OVER w
FROM timely_a WHERE ts < {wa} WINDOW w AS (PARTITION BY k ORDER BY ts, id) ORDER BY ts, id

-- scenario over_range bounded
INSERT INTO $main SELECT id, min(100 / v) OVER (PARTITION BY k ORDER BY ts RANGE [size] PRECEDING) AS least FROM a;
INSERT INTO $sorted SELECT id FROM a ORDER BY ts, v DESC
-- expect $main ordered
SELECT id, min(100 // v) OVER (PARTITION BY k ORDER BY ts RANGE {size} PRECEDING) FROM timely_a WHERE ts < {wa} AND coalesce(v, 1) <> 0 ORDER BY ts, id
-- expect $sorted ordered
SELECT id FROM timely_a WHERE ts < {wa} ORDER BY ts, v DESC NULLS FIRST, id

-- scenario unnested bounded
INSERT INTO $main SELECT id, x FROM a, unnest(ARRAY[k, v]) AS u (x) WHERE x IS NOT NULL
-- expect $main ordered
SELECT id, x FROM (SELECT id, 1 AS place, k AS x FROM a UNION ALL SELECT id, 2, v FROM a) WHERE x IS NOT NULL ORDER BY id, place

-- scenario united bounded
INSERT INTO $main WITH both_streams AS (SELECT k, ts FROM a UNION ALL SELECT k, ts FROM b)
SELECT window_end, k, count(*) AS n FROM TUMBLE(both_streams, ts, [size]) GROUP BY window_start, window_end, k
-- expect $main
SELECT e, k, count(*) FROM (FROM tumbles UNION ALL FROM tumbles_b) WHERE e > wm AND e <= least({wa}, {wb}) GROUP BY e, k

-- scenario chain bounded
INSERT INTO $clean SELECT * FROM a ELSE SIDE OUTPUT odd WHEN v % 2 = 1 INTO $odd;
INSERT INTO $fine SELECT window_end, k, count(*) AS n FROM TUMBLE($clean, ts, [size]) GROUP BY window_start, window_end, k;
INSERT INTO $coarse SELECT window_end, sum(n) AS n FROM TUMBLE($fine, window_end, [three_slides]) GROUP BY window_start, window_end
ELSE SIDE OUTPUT late INTO $never SELECT n;
INSERT INTO $again SELECT id FROM $odd ELSE SIDE OUTPUT late INTO $late SELECT id, _watermark
-- expect $coarse ordered
SELECT floor_to(e, {three_slides}) + {three_slides} AS later, count(*) FROM tumbles WHERE e > wm AND coalesce(v % 2, 0) <> 1 GROUP BY later HAVING later <= {wa} ORDER BY later
-- expect $never
SELECT 1 WHERE false
-- expect $late ordered
SELECT id, wm FROM a WHERE v % 2 = 1 AND ts < wm ORDER BY id
