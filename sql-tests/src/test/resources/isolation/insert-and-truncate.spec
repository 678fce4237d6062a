# Rows that were not there to be truncated are kept, in a table and in a stream.
setup {
  CREATE TABLE t (k int PRIMARY KEY, v int);
  INSERT INTO t VALUES (1, 10), (2, 20);
  CREATE MATERIALIZED VIEW m AS SELECT count(*), sum(v) FROM t;
  CREATE STREAM s (n int);
  INSERT INTO s VALUES (1);
}

session
step insert { BEGIN; INSERT INTO t VALUES (3, 30); INSERT INTO s VALUES (2) }
step commit { COMMIT }

session
step truncate { TRUNCATE t, s }

check { SELECT * FROM t; SELECT 'view', * FROM m; SELECT 'stream', * FROM s }
----
insert [INSERT 0 1], commit [COMMIT], truncate [TRUNCATE TABLE] => view 0 null
insert [INSERT 0 1], truncate [TRUNCATE TABLE], commit [COMMIT] => 3 30; view 1 30; stream 2
truncate [TRUNCATE TABLE], insert [INSERT 0 1], commit [COMMIT] => 3 30; view 1 30; stream 2
