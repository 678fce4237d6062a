-- The views of DuckDB's tables that the scenarios share.
CREATE OR REPLACE MACRO floor_to(t, size) AS t - (t % size + size) % size;
CREATE OR REPLACE VIEW t AS SELECT k, v FROM t_history WHERE last = 1000000;
CREATE OR REPLACE VIEW timely_a AS FROM a WHERE ts >= wm;
CREATE OR REPLACE VIEW timely_b AS FROM b WHERE ts >= wm;
CREATE OR REPLACE VIEW tumbles AS SELECT *, floor_to(ts, {size}) + {size} AS e FROM a;
CREATE OR REPLACE VIEW tumbles_b AS SELECT *, floor_to(ts, {size}) + {size} AS e FROM b;
CREATE OR REPLACE TABLE hops AS
  SELECT a.*, floor_to(ts, {slide}) - i * {slide} AS s, s + {size} AS e FROM a, range(12) AS r (i) WHERE e > ts;
CREATE OR REPLACE VIEW cumulations AS
  SELECT a.*, floor_to(ts, {three_slides}) AS s, s + i * {slide} AS e FROM a, range(1, 4) AS r (i) WHERE e > ts;
CREATE OR REPLACE TABLE near AS
  SELECT a.id AS x, b.id AS y, a.v <> b.v AS differ FROM timely_a a JOIN timely_b b ON a.k = b.k AND b.ts - a.ts BETWEEN {lower} AND {upper};
CREATE OR REPLACE TABLE sessions AS
  SELECT k, min(ts) AS s, max(ts) + {slide} AS e, count(*) AS n, sum(100 // v) AS total
  FROM (SELECT *, count(*) FILTER (WHERE starts) OVER (PARTITION BY k ORDER BY ts, id) AS session
        FROM (SELECT *, ts - lag(ts) OVER (PARTITION BY k ORDER BY ts, id) > {slide} AS starts FROM timely_a WHERE coalesce(v, 1) <> 0))
  GROUP BY k, session;
