# A key that a query has taken meanwhile is a duplicate, also if that query is gone by then.
setup {
  CREATE STREAM o (c text, v int);
  CREATE TABLE tot (c text PRIMARY KEY, total bigint, note text);
  CREATE QUERY q AS INSERT INTO tot (c, total) SELECT c, sum(v) FROM o GROUP BY c;
  INSERT INTO o VALUES ('a', 1);
}

session
step insert { BEGIN; INSERT INTO tot VALUES ('b', 0, 'mine') }
step commit { COMMIT }

session
step feed { INSERT INTO o VALUES ('b', 5) }
step drop { DROP QUERY q }

check { SELECT * FROM tot WHERE c = 'b' }
----
insert [INSERT 0 1], commit [COMMIT], feed [INSERT 0 1], drop [DROP QUERY] => b 5 null
insert [INSERT 0 1], feed [INSERT 0 1], commit [23505], drop [DROP QUERY] => b 5 null
insert [INSERT 0 1], feed [INSERT 0 1], drop [DROP QUERY], commit [23505] => b 5 null
feed [INSERT 0 1], insert [23505], commit [ROLLBACK], drop [DROP QUERY] => b 5 null
feed [INSERT 0 1], insert [23505], drop [DROP QUERY], commit [ROLLBACK] => b 5 null
feed [INSERT 0 1], drop [DROP QUERY], insert [23505], commit [ROLLBACK] => b 5 null
