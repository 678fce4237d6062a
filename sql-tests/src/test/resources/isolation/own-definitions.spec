# A transaction's own DDL: a drop takes its writes along, a rollback cannot bring back rows that break a
# new column, and a savepoint from before a TRUNCATE undoes what follows it.
setup {
  CREATE TABLE gone (k int);
  CREATE TABLE u (k int);
  CREATE TABLE w (k int);
  INSERT INTO u VALUES (1);
}

session
step drop { BEGIN; INSERT INTO gone VALUES (1); DROP TABLE gone; COMMIT }
step alter { BEGIN; DELETE FROM u; ALTER TABLE u ADD COLUMN c int NOT NULL }
step rollback { ROLLBACK }
step truncate { BEGIN; INSERT INTO w VALUES (1); SAVEPOINT s; TRUNCATE w; INSERT INTO w VALUES (2); ROLLBACK TO s; COMMIT }

check { SELECT * FROM u; SELECT count(*) FROM w }
----
drop [COMMIT], alter [23502], rollback [ROLLBACK], truncate [COMMIT] => 1; 0
