# A NOT NULL column never holds NULL: of the commit and the ALTER, the later one fails.
setup {
  CREATE STREAM u (k int);
}

session
step insert { BEGIN; INSERT INTO u VALUES (1) }
step commit { COMMIT }

session
step alter { ALTER STREAM u ADD COLUMN c int NOT NULL }

check { SELECT * FROM u }
----
insert [INSERT 0 1], commit [COMMIT], alter [23502] => 1
insert [INSERT 0 1], alter [ALTER STREAM], commit [23502] => SELECT 0
alter [ALTER STREAM], insert [23502], commit [ROLLBACK] => SELECT 0
