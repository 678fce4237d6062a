# The second writer of a key waits to learn whether the first commits.
setup {
  CREATE TABLE t (k int PRIMARY KEY, v int);
  INSERT INTO t VALUES (1, 10), (2, 20);
  CREATE MATERIALIZED VIEW m AS SELECT count(*), sum(v) FROM t;
}

session
step insert { BEGIN; INSERT INTO t VALUES (3, 1) }
step commit { COMMIT }

session
step upsert { BEGIN; INSERT INTO t VALUES (3, 2) ON CONFLICT (k) DO UPDATE SET v = t.v + 2 }
step rollback { ROLLBACK }
step again { INSERT INTO t VALUES (3, 4) }

check { SELECT * FROM t; SELECT 'view', * FROM m }
----
insert [INSERT 0 1], commit [COMMIT], upsert [INSERT 0 1], rollback [ROLLBACK], again [23505] => 1 10; 2 20; 3 1; view 3 31
insert [INSERT 0 1], upsert [waits], commit [COMMIT], upsert ends [INSERT 0 1], rollback [ROLLBACK], again [23505] => 1 10; 2 20; 3 1; view 3 31
upsert [INSERT 0 1], insert [waits], rollback [ROLLBACK], insert ends [INSERT 0 1], commit [COMMIT], again [23505] => 1 10; 2 20; 3 1; view 3 31
upsert [INSERT 0 1], insert [waits], rollback [ROLLBACK], insert ends [INSERT 0 1], again [waits], commit [COMMIT], again ends [23505] => 1 10; 2 20; 3 1; view 3 31
upsert [INSERT 0 1], rollback [ROLLBACK], insert [INSERT 0 1], commit [COMMIT], again [23505] => 1 10; 2 20; 3 1; view 3 31
upsert [INSERT 0 1], rollback [ROLLBACK], insert [INSERT 0 1], again [waits], commit [COMMIT], again ends [23505] => 1 10; 2 20; 3 1; view 3 31
upsert [INSERT 0 1], rollback [ROLLBACK], again [INSERT 0 1], insert [23505], commit [ROLLBACK] => 1 10; 2 20; 3 4; view 3 34
