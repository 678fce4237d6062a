# An open transaction's rows take a new column's default if they meet its CHECK.
setup {
  CREATE TABLE u (k int);
}

session
step insert { BEGIN; INSERT INTO u VALUES (1) }
step commit { COMMIT }

session
step fits { ALTER TABLE u ADD COLUMN lo int DEFAULT 0 CHECK (k > lo) }
step breaks { ALTER TABLE u ADD COLUMN hi int DEFAULT 0 CHECK (k < hi) }

check { SELECT * FROM u }
----
insert [INSERT 0 1], commit [COMMIT], fits [ALTER TABLE], breaks [23514] => 1 0
insert [INSERT 0 1], fits [ALTER TABLE], commit [COMMIT], breaks [23514] => 1 0
insert [INSERT 0 1], fits [ALTER TABLE], breaks [ALTER TABLE], commit [23514] => SELECT 0
fits [ALTER TABLE], insert [INSERT 0 1], commit [COMMIT], breaks [23514] => 1 0
fits [ALTER TABLE], insert [INSERT 0 1], breaks [ALTER TABLE], commit [23514] => SELECT 0
fits [ALTER TABLE], breaks [ALTER TABLE], insert [23514], commit [ROLLBACK] => SELECT 0
