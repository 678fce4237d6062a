"""Uses Sluice through psycopg 3. The argument is the server's URL."""

import logging
import sys
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from typing import Any
from uuid import UUID

import psycopg
from psycopg.types.json import Jsonb

Connection = psycopg.Connection[tuple[Any, ...]]


def values_survive_in_text_and_binary(connection: Connection) -> None:
    values: list[object] = [
        True,
        7,
        2**40,
        1.5,
        Decimal("-12345678901234567890.0120"),
        "größe",
        b"\x00\xff",
        UUID(int=2**100),
        date(1969, 12, 31),
        time(23, 59, 59, 999999),
        datetime(2026, 1, 1, 10, 0, 0, 1),
        datetime(2026, 1, 1, 10, tzinfo=timezone.utc),
        timedelta(days=-1, seconds=3),
        [1, None, 3],
    ]
    for placeholder in ("%t", "%b"):
        for binary in (False, True):
            for value in values:
                row = connection.execute(f"SELECT {placeholder}", [value], binary=binary).fetchone()
                assert row == (value,), (placeholder, binary, value, row)
            document = {"a": [1, None]}
            row = connection.execute(f"SELECT {placeholder}", [Jsonb(document)], binary=binary).fetchone()
            assert row == (document,), row


def a_pipelined_batch_is_atomic(connection: Connection) -> None:
    connection.execute("CREATE TABLE keys (id int PRIMARY KEY)")
    insert = "INSERT INTO keys VALUES (%s)"
    connection.cursor().executemany(insert, [(n,) for n in range(20)])
    # If the error is back before the last row is sent, psycopg logs that the rest was skipped.
    logging.getLogger("psycopg").addFilter(lambda record: "pipeline aborted" not in record.getMessage())
    try:
        connection.cursor().executemany(insert, [(20,), (0,), (21,)])
        raise AssertionError("a duplicate key was taken")
    except psycopg.errors.UniqueViolation:
        pass
    assert connection.execute("SELECT count(*) FROM keys").fetchone() == (20,)


def nested_transactions_use_savepoints(connection: Connection) -> None:
    with connection.transaction():
        connection.execute("DELETE FROM keys WHERE id > 4")
        with connection.transaction(force_rollback=True):
            connection.execute("DELETE FROM keys")
        with connection.cursor("server_side") as cursor:
            cursor.execute("SELECT id FROM keys WHERE id > %s ORDER BY id", [0])
            assert cursor.fetchmany(3) == [(1,), (2,), (3,)]
            assert cursor.fetchall() == [(4,)]


def copy_goes_both_ways(connection: Connection) -> None:
    connection.execute("CREATE STREAM notes (id int, note text)")
    rows = [(1, "tab\there"), (2, None)]
    for form in ("text", "binary"):
        connection.execute("TRUNCATE notes")
        with connection.cursor().copy(f"COPY notes FROM STDIN (FORMAT {form})") as copy:
            copy.set_types(["int4", "text"])
            for row in rows:
                copy.write_row(row)
        with connection.cursor().copy(f"COPY notes TO STDOUT (FORMAT {form})") as copy:
            copy.set_types(["int4", "text"])
            assert list(copy.rows()) == rows


def a_subscription_streams_until_cancelled(connection: Connection) -> None:
    seen = []
    try:
        for row in connection.cursor().stream("SUBSCRIBE notes"):
            seen.append(row[0])
            if len(seen) == 2:
                connection.cancel()
    except psycopg.errors.QueryCanceled:
        pass
    assert seen == [1, 2]


def main() -> None:
    with psycopg.connect(sys.argv[1], autocommit=True) as connection:
        values_survive_in_text_and_binary(connection)
        a_pipelined_batch_is_atomic(connection)
        nested_transactions_use_savepoints(connection)
        copy_goes_both_ways(connection)
        a_subscription_streams_until_cancelled(connection)
    print("ok")


if __name__ == "__main__":
    main()
