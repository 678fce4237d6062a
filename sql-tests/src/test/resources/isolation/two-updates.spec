# The second writer of a row waits, and then tests its condition on the row as the first left it.
setup {
  CREATE TABLE t (k int PRIMARY KEY, v int);
  INSERT INTO t VALUES (1, 10), (2, 20);
  CREATE MATERIALIZED VIEW m AS SELECT count(*), sum(v) FROM t;
}

session
step add { BEGIN; UPDATE t SET v = v + 5 WHERE k = 1 }
step commit1 { COMMIT }

session
step double { BEGIN; UPDATE t SET v = v * 2 WHERE v <= 10 }
step commit2 { COMMIT }

check { SELECT * FROM t; SELECT 'view', * FROM m }
----
add [UPDATE 1], commit1 [COMMIT], double [UPDATE 0], commit2 [COMMIT] => 1 15; 2 20; view 2 35
add [UPDATE 1], double [waits], commit1 [COMMIT], double ends [UPDATE 0], commit2 [COMMIT] => 1 15; 2 20; view 2 35
double [UPDATE 1], add [waits], commit2 [COMMIT], add ends [UPDATE 1], commit1 [COMMIT] => 1 25; 2 20; view 2 45
double [UPDATE 1], commit2 [COMMIT], add [UPDATE 1], commit1 [COMMIT] => 1 25; 2 20; view 2 45
