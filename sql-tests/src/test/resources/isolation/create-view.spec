# A view that is created while a transaction is open counts its rows once.
setup {
  CREATE TABLE t (k int PRIMARY KEY, v int);
  INSERT INTO t VALUES (1, 10);
}

session
step write { BEGIN; UPDATE t SET v = 11; INSERT INTO t VALUES (2, 20) }
step commit { COMMIT }

session
step create { CREATE MATERIALIZED VIEW m AS SELECT count(*), sum(v) FROM t }
step read { SELECT * FROM m }

check { SELECT * FROM t; SELECT 'view', * FROM m }
----
write [INSERT 0 1], commit [COMMIT], create [CREATE MATERIALIZED VIEW], read [2 31] => 1 11; 2 20; view 2 31
write [INSERT 0 1], create [CREATE MATERIALIZED VIEW], commit [COMMIT], read [2 31] => 1 11; 2 20; view 2 31
write [INSERT 0 1], create [CREATE MATERIALIZED VIEW], read [1 10], commit [COMMIT] => 1 11; 2 20; view 2 31
create [CREATE MATERIALIZED VIEW], write [INSERT 0 1], commit [COMMIT], read [2 31] => 1 11; 2 20; view 2 31
create [CREATE MATERIALIZED VIEW], write [INSERT 0 1], read [1 10], commit [COMMIT] => 1 11; 2 20; view 2 31
create [CREATE MATERIALIZED VIEW], read [1 10], write [INSERT 0 1], commit [COMMIT] => 1 11; 2 20; view 2 31
