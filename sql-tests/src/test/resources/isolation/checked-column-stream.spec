# An open transaction's rows take a new column's default if they meet its CHECK.
setup {
  CREATE STREAM u (k int);
}

session
step insert { BEGIN; INSERT INTO u VALUES (1) }
step commit { COMMIT }

session
step fits { ALTER STREAM u ADD COLUMN lo int DEFAULT 0 CHECK (k > lo) }
step breaks { ALTER STREAM u ADD COLUMN hi int DEFAULT 0 CHECK (k < hi) }

check { SELECT * FROM u }
----
insert [INSERT 0 1], commit [COMMIT], fits [ALTER STREAM], breaks [23514] => 1 0
insert [INSERT 0 1], fits [ALTER STREAM], commit [COMMIT], breaks [23514] => 1 0
insert [INSERT 0 1], fits [ALTER STREAM], breaks [ALTER STREAM], commit [23514] => SELECT 0
fits [ALTER STREAM], insert [INSERT 0 1], commit [COMMIT], breaks [23514] => 1 0
fits [ALTER STREAM], insert [INSERT 0 1], breaks [ALTER STREAM], commit [23514] => SELECT 0
fits [ALTER STREAM], breaks [ALTER STREAM], insert [23514], commit [ROLLBACK] => SELECT 0
