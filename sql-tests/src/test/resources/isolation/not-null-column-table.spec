# A NOT NULL column never holds NULL: of the commit and the ALTER, the later one fails.
setup {
  CREATE TABLE u (k int);
}

session
step insert { BEGIN; INSERT INTO u VALUES (1) }
step commit { COMMIT }

session
step alter { ALTER TABLE u ADD COLUMN c int NOT NULL }

check { SELECT * FROM u }
----
insert [INSERT 0 1], commit [COMMIT], alter [23502] => 1
insert [INSERT 0 1], alter [ALTER TABLE], commit [23502] => SELECT 0
alter [ALTER TABLE], insert [23502], commit [ROLLBACK] => SELECT 0
