# A client's open UPDATE never undoes what a query has written: the total is always 101.
setup {
  CREATE STREAM o (c text, v int);
  CREATE TABLE tot (c text PRIMARY KEY, total bigint, note text);
  CREATE QUERY q AS INSERT INTO tot (c, total) SELECT c, sum(v) FROM o GROUP BY c;
  INSERT INTO o VALUES ('a', 1);
}

session
step update { BEGIN; UPDATE tot SET note = 'vip' }
step commit { COMMIT }

session
step feed { INSERT INTO o VALUES ('a', 100) }
step read { SELECT total FROM tot }

check { SELECT * FROM tot }
----
update [UPDATE 1], commit [COMMIT], feed [INSERT 0 1], read [101] => a 101 null
update [UPDATE 1], feed [INSERT 0 1], commit [40001], read [101] => a 101 null
update [UPDATE 1], feed [INSERT 0 1], read [101], commit [40001] => a 101 null
feed [INSERT 0 1], update [UPDATE 1], commit [COMMIT], read [101] => a 101 vip
feed [INSERT 0 1], update [UPDATE 1], read [101], commit [COMMIT] => a 101 vip
feed [INSERT 0 1], read [101], update [UPDATE 1], commit [COMMIT] => a 101 vip
