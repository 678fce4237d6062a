# A generated column is never left uncomputed.
setup {
  CREATE TABLE u (k int);
}

session
step insert { BEGIN; INSERT INTO u VALUES (1) }
step commit { COMMIT }

session
step alter { ALTER TABLE u ADD COLUMN twice int GENERATED ALWAYS AS (2 * k) STORED }

check { SELECT * FROM u }
----
insert [INSERT 0 1], commit [COMMIT], alter [0A000] => 1
insert [INSERT 0 1], alter [ALTER TABLE], commit [40001] => SELECT 0
alter [ALTER TABLE], insert [INSERT 0 1], commit [COMMIT] => 1 2
