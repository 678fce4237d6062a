CREATE STREAM events (id bigint NOT NULL, who text, amount numeric(10,2), ts timestamp,
  WATERMARK FOR ts AS ts - INTERVAL '5 seconds');

INSERT INTO totals
SELECT window_start, who, count(*) AS events, sum(amount) AS total, max(id) AS last
FROM TUMBLE(events, ts, INTERVAL '1 minute') GROUP BY window_start, window_end, who
ELSE SIDE OUTPUT late INTO late_events
ELSE SIDE OUTPUT error INTO failed_events;

COPY events FROM STDIN (FORMAT csv) ELSE SIDE OUTPUT malformed INTO bad_lines
1,a,1.50,2026-01-01 10:00:00
2,"b",,2026-01-01 10:02:00
3,a,oops,2026-01-01 10:00:01
4,a,2,2026-01-01 10:00:02

ALTER STREAM events ADVANCE WATERMARK TO TIMESTAMP '2026-01-02';

CREATE TABLE people (who text PRIMARY KEY, name varchar(20), since timestamptz DEFAULT now());

BEGIN; INSERT INTO people (who, name) VALUES ('a', 'Ada'); UPDATE people SET name = upper(name); COMMIT;

SELECT name, count(*), sum(total) FROM totals LEFT JOIN people USING (who)
WHERE events > 0 GROUP BY name ORDER BY 2 DESC LIMIT 10;

SELECT count(*) FROM late_events;
