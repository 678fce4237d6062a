# Of two transactions that wait for each other, the second to wait fails.
setup {
  CREATE TABLE t (k int PRIMARY KEY, v int);
  INSERT INTO t VALUES (1, 10), (2, 20);
  CREATE MATERIALIZED VIEW m AS SELECT count(*), sum(v) FROM t;
}

session
step a1 { BEGIN; UPDATE t SET v = 1 WHERE k = 1 }
step a2 { UPDATE t SET v = 1 WHERE k = 2; COMMIT }

session
step b2 { BEGIN; UPDATE t SET v = 2 WHERE k = 2 }
step b1 { UPDATE t SET v = 2 WHERE k = 1; COMMIT }

check { SELECT * FROM t; SELECT 'view', * FROM m }
----
a1 [UPDATE 1], a2 [COMMIT], b2 [UPDATE 1], b1 [COMMIT] => 1 2; 2 2; view 2 4
a1 [UPDATE 1], b2 [UPDATE 1], a2 [waits], b1 [40P01], a2 ends [COMMIT] => 1 1; 2 1; view 2 2
a1 [UPDATE 1], b2 [UPDATE 1], b1 [waits], a2 [40P01], b1 ends [COMMIT] => 1 2; 2 2; view 2 4
b2 [UPDATE 1], a1 [UPDATE 1], a2 [waits], b1 [40P01], a2 ends [COMMIT] => 1 1; 2 1; view 2 2
b2 [UPDATE 1], a1 [UPDATE 1], b1 [waits], a2 [40P01], b1 ends [COMMIT] => 1 2; 2 2; view 2 4
b2 [UPDATE 1], b1 [COMMIT], a1 [UPDATE 1], a2 [COMMIT] => 1 1; 2 1; view 2 2
