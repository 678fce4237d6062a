-- Each operator reads "a (id, k, ts, note)", which gets $rows rows with $keys values of k, all at one time.
-- The stream "b (k, ts)" and the table "t (k, v)" have one row for each key, and "t" is then updated.
-- The last statement of each block must return true once every window has closed.

-- filter
INSERT INTO result SELECT id, upper(note) AS note FROM a WHERE id > 0;
SELECT count(*) = $rows FROM result

-- error
INSERT INTO result SELECT id, (note || 'x')::int AS n FROM a ELSE SIDE OUTPUT error INTO failed;
SELECT count(*) > 0 AND (SELECT count(*) FROM result) = 0 FROM failed

-- keyed-target
CREATE TABLE result (id int PRIMARY KEY, note text);
INSERT INTO result SELECT id, note FROM a;
SELECT count(*) = $rows FROM result

-- group-by
INSERT INTO result SELECT k, count(*) AS n, max(note) AS note FROM a GROUP BY k;
SELECT count(*) = $keys AND sum(n) = $rows FROM result

-- count-distinct
INSERT INTO result SELECT count(DISTINCT id || note) AS n FROM a;
SELECT n = $rows FROM result

-- distinct
INSERT INTO result SELECT DISTINCT id, note FROM a;
SELECT count(*) = $rows FROM result

-- tumble
INSERT INTO result SELECT id, window_end, max(note) AS note FROM TUMBLE(a, ts, INTERVAL '1 hour') GROUP BY id, window_start, window_end;
SELECT count(*) = $rows FROM result

-- hop
INSERT INTO result SELECT id, window_end, max(note) AS note FROM HOP(a, ts, INTERVAL '1 hour', INTERVAL '2 hours') GROUP BY id, window_start, window_end;
SELECT count(*) = 2 * $rows FROM result

-- window-updates
CREATE MATERIALIZED VIEW result WITH (emit = 'updates') AS
  SELECT k, window_end, count(*) AS n, max(note) AS note FROM TUMBLE(a, ts, INTERVAL '1 hour') GROUP BY k, window_start, window_end;
SELECT count(*) = $keys AND sum(n) = $rows FROM result

-- session
INSERT INTO result SELECT k, window_end, count(*) AS n, max(note) AS note FROM SESSION(TABLE a PARTITION BY k, DESCRIPTOR(ts), INTERVAL '1 minute') GROUP BY k, window_start, window_end;
SELECT count(*) = $keys AND sum(n) = $rows FROM result

-- session-rows
INSERT INTO result SELECT id, note, window_end FROM SESSION(TABLE a PARTITION BY k, DESCRIPTOR(ts), INTERVAL '1 minute');
SELECT count(*) = $rows FROM result

-- join
CREATE MATERIALIZED VIEW result AS SELECT a.id, a.note, t.v FROM a JOIN t ON a.k = t.k;
SELECT count(*) = $rows FROM result WHERE v = 2

-- outer-join
CREATE MATERIALIZED VIEW joined AS SELECT a.id, a.note, t.v FROM a LEFT JOIN t ON a.k = t.k AND t.v < a.id + 5;
CREATE MATERIALIZED VIEW result AS SELECT id, min(v) AS v FROM joined GROUP BY id;
SELECT count(*) = $rows FROM result WHERE v = 2

-- in
CREATE MATERIALIZED VIEW result AS SELECT id, note FROM a WHERE k IN (SELECT k FROM t);
SELECT count(*) = $rows FROM result

-- lookup-join
INSERT INTO result SELECT a.id, a.note, t.v FROM a JOIN t FOR SYSTEM_TIME AS OF PROCTIME() ON a.k = t.k;
SELECT count(*) = $rows FROM result

-- interval-join
INSERT INTO result SELECT a.id, a.note FROM a LEFT JOIN b ON a.k = b.k AND b.ts BETWEEN a.ts AND a.ts + INTERVAL '1 minute';
SELECT count(*) = $rows FROM result

-- as-of-join
INSERT INTO result SELECT a.id, a.note FROM a ASOF JOIN b MATCH_CONDITION b.ts <= a.ts ON a.k = b.k;
SELECT count(*) = $rows FROM result

-- deduplicate
INSERT INTO result SELECT id, note FROM a QUALIFY row_number() OVER (PARTITION BY k, note) = 1 ELSE SIDE OUTPUT duplicate INTO repeats;
SELECT count(*) = $keys AND count(*) + (SELECT count(*) FROM repeats) = $rows FROM result

-- top-n
INSERT INTO result SELECT k, id, note FROM a QUALIFY row_number() OVER (PARTITION BY k ORDER BY id DESC) = 1;
SELECT count(*) = $keys FROM result

-- rows-over
INSERT INTO result SELECT id, note, count(*) OVER (PARTITION BY k ORDER BY ts ROWS 3 PRECEDING) AS n, lag(note) OVER (PARTITION BY k ORDER BY ts) AS before FROM a;
SELECT count(*) = $rows FROM result

-- range-over
INSERT INTO result SELECT id, note, count(*) OVER (PARTITION BY k ORDER BY ts RANGE INTERVAL '1 minute' PRECEDING) AS n FROM a;
SELECT count(*) = $rows AND min(n) = $rows / $keys FROM result

-- union
INSERT INTO result SELECT k, note FROM a UNION ALL SELECT k, '' FROM b;
SELECT count(*) = $rows + $keys FROM result

-- lanes
CREATE QUERY split WITH (parallelism = 2) AS INSERT INTO result
  SELECT id, note FROM (SELECT id, k, note || note AS note FROM a) AS doubled QUALIFY row_number() OVER (PARTITION BY k) = 1
  ELSE SIDE OUTPUT duplicate INTO repeats;
SELECT count(*) = $keys AND count(*) + (SELECT count(*) FROM repeats) = $rows FROM result
