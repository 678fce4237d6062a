# An open DELETE does not take a row that it has not seen.
setup {
  CREATE STREAM o (c text, v int);
  CREATE TABLE tot (c text PRIMARY KEY, total bigint, note text);
  CREATE QUERY q AS INSERT INTO tot (c, total) SELECT c, sum(v) FROM o GROUP BY c;
  INSERT INTO o VALUES ('a', 1);
}

session
step delete { BEGIN; DELETE FROM tot WHERE total < 50 }
step commit { COMMIT }

session
step feed { INSERT INTO o VALUES ('a', 100) }

check { SELECT * FROM tot }
----
delete [DELETE 1], commit [COMMIT], feed [INSERT 0 1] => a 101 null
delete [DELETE 1], feed [INSERT 0 1], commit [40001] => a 101 null
feed [INSERT 0 1], delete [DELETE 0], commit [COMMIT] => a 101 null
