# A commit into a relation that has been dropped fails whole, even if the name is in use again.
setup {
  CREATE STREAM u (k int);
  CREATE TABLE other (k int);
}

session
step insert { BEGIN; INSERT INTO u VALUES (1); INSERT INTO other VALUES (1) }
step commit { COMMIT }

session
step replace { DROP STREAM u; CREATE STREAM u (k int) }

check { SELECT (SELECT count(*) FROM u), (SELECT count(*) FROM other) }
----
insert [INSERT 0 1], commit [COMMIT], replace [CREATE STREAM] => 0 1
insert [INSERT 0 1], replace [CREATE STREAM], commit [42P01] => 0 0
replace [CREATE STREAM], insert [INSERT 0 1], commit [COMMIT] => 1 1
