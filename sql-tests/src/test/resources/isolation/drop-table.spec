# A commit into a relation that has been dropped fails whole, even if the name is in use again.
setup {
  CREATE TABLE u (k int);
  CREATE TABLE other (k int);
}

session
step insert { BEGIN; INSERT INTO u VALUES (1); INSERT INTO other VALUES (1) }
step commit { COMMIT }

session
step replace { DROP TABLE u; CREATE TABLE u (k int) }

check { SELECT (SELECT count(*) FROM u), (SELECT count(*) FROM other) }
----
insert [INSERT 0 1], commit [COMMIT], replace [CREATE TABLE] => 0 1
insert [INSERT 0 1], replace [CREATE TABLE], commit [42P01] => 0 0
replace [CREATE TABLE], insert [INSERT 0 1], commit [COMMIT] => 1 1
