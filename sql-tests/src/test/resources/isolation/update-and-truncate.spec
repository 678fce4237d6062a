# A truncated row stays gone, under its old key and under a new one. The view agrees with the table.
setup {
  CREATE TABLE t (k int PRIMARY KEY, v int);
  INSERT INTO t VALUES (1, 10), (2, 20);
  CREATE MATERIALIZED VIEW m AS SELECT count(*), sum(v) FROM t;
}

session
step update { BEGIN; UPDATE t SET v = 11 WHERE k = 1 }
step move { UPDATE t SET k = 3 WHERE k = 2 }
step commit { COMMIT }

session
step truncate { TRUNCATE t }

check { SELECT * FROM t; SELECT 'view', * FROM m }
----
update [UPDATE 1], move [UPDATE 1], commit [COMMIT], truncate [TRUNCATE TABLE] => view 0 null
update [UPDATE 1], move [UPDATE 1], truncate [TRUNCATE TABLE], commit [40001] => view 0 null
update [UPDATE 1], truncate [TRUNCATE TABLE], move [UPDATE 0], commit [40001] => view 0 null
truncate [TRUNCATE TABLE], update [UPDATE 0], move [UPDATE 0], commit [COMMIT] => view 0 null
