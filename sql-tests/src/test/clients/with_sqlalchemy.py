"""Reflects Sluice's catalog through SQLAlchemy. The argument is the server's URL."""

import sys

from sqlalchemy import MetaData, create_engine, inspect, select
from sqlalchemy.engine import Engine


def relations_are_listed(engine: Engine) -> None:
    inspector = inspect(engine)
    assert sorted(inspector.get_table_names()) == ["orders", "stock"]
    assert "cheap" in inspector.get_view_names()
    assert "FROM stock" in inspector.get_view_definition("cheap")
    assert inspector.get_table_names(schema="archive") == ["stock"]


def constraints_are_described(engine: Engine) -> None:
    inspector = inspect(engine)
    assert inspector.get_pk_constraint("stock")["constrained_columns"] == ["sku", "shelf"]
    checks = inspector.get_check_constraints("stock")
    assert [(check["name"], check["sqltext"]) for check in checks] == [
        ("stock_price_check", "price > 0")
    ]
    assert inspector.get_foreign_keys("stock") == []
    assert inspector.get_indexes("stock") == []


def reflected_tables_can_be_used(engine: Engine) -> None:
    metadata = MetaData()
    metadata.reflect(engine, views=True)
    stock = metadata.tables["stock"]
    assert [(column.name, str(column.type), column.nullable) for column in stock.columns] == [
        ("shelf", "INTEGER", False),
        ("sku", "VARCHAR(8)", False),
        ("price", "NUMERIC(6, 2)", True),
    ]
    assert metadata.tables["orders"].columns["at"].type.timezone
    with engine.begin() as connection:
        connection.execute(stock.insert().values(shelf=1, sku="bolt"))
        cheap = metadata.tables["cheap"]
        assert connection.execute(select(cheap.columns["sku"])).scalar_one() == "bolt"


def main() -> None:
    engine = create_engine(sys.argv[1])
    relations_are_listed(engine)
    constraints_are_described(engine)
    reflected_tables_can_be_used(engine)
    print("ok")


if __name__ == "__main__":
    main()
