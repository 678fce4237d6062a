package sluice.sqltests.clients;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import sluice.sqltests.harness.Sql;
import sluice.sqltests.harness.Tool;

/** Real clients describe the catalog with their own queries. */
class CatalogClientsTest extends ClientTest {
  private static final String PYTHON = "/usr/bin/python3";

  @BeforeEach
  void define() throws SQLException {
    sql(
        """
        CREATE TABLE stock (shelf int, sku varchar(8), price numeric(6,2) DEFAULT 1 CHECK (price > 0), PRIMARY KEY (sku, shelf));
        CREATE STREAM orders (tags text[], at timestamptz, WATERMARK FOR at AS at) WITH (retention = '1 day');
        CREATE VIEW cheap AS SELECT sku FROM stock WHERE price < 2;
        CREATE MATERIALIZED VIEW totals AS SELECT count(*) AS n FROM orders;
        CREATE SCHEMA archive;
        CREATE TABLE archive.stock (sku text)""");
  }

  /** A slash with spaces around it stands for a line's end. */
  @ParameterizedTest
  @CsvSource(
      delimiterString = " ==> ",
      textBlock =
          """
      \\d ==> public|cheap|view|sluice / public|orders|table|sluice / public|stock|table|sluice / public|totals|materialized view|sluice
      \\dt ==> public|orders|table|sluice / public|stock|table|sluice
      \\dt+ archive.* ==> archive|stock|table|sluice|permanent||0 bytes|
      \\dv ==> public|cheap|view|sluice
      \\dm ==> public|totals|materialized view|sluice
      \\di ==> public|stock_pkey|index|sluice|stock
      \\df lpad ==> pg_catalog|lpad|text|text, integer|func / pg_catalog|lpad|text|text, integer, text|func
      \\dn ==> archive|sluice / public|sluice / sluice|sluice
      \\l ==> sluice|sluice|UTF8|C|C.UTF-8|
      """)
  void psqlLists(String command, String expected) throws IOException {
    String listed = psql("-At", command).replace("\n", " / ");
    // Later versions of psql add columns at the end of some lists.
    assertTrue(
        command.equals("\\l") ? listed.startsWith(expected) : listed.equals(expected), listed);
  }

  @Test
  void psqlDescribes() throws IOException {
    assertEquals(
        """
        Table "public.stock"
        Column|Type|Collation|Nullable|Default
        shelf|integer||not null|
        sku|character varying(8)||not null|
        price|numeric(6,2)|||1
        Indexes:
            "stock_pkey" PRIMARY KEY, btree (sku, shelf)
        Check constraints:
            "stock_price_check" CHECK (price > 0)""",
        psql("-A", "\\d stock"));
    assertEquals("Options: retention=1 day", lastLine(psql("-A", "\\d+ orders")));
    assertEquals(" SELECT sku FROM stock WHERE price < 2;", lastLine(psql("-A", "\\d+ cheap")));
    assertEquals(" SELECT count(*) AS n FROM orders;", lastLine(psql("-A", "\\d+ totals")));
    assertEquals("", psql("-At", "\\df"));
  }

  @Test
  void jdbcDescribesRelations() throws SQLException {
    DatabaseMetaData data = connection.getMetaData();
    assertEquals(
        List.of(
            "stock_pkey INDEX",
            "totals MATERIALIZED VIEW",
            "orders TABLE",
            "stock TABLE",
            "cheap VIEW"),
        rows(data.getTables(null, "public", "%", null), "TABLE_NAME", "TABLE_TYPE"));
    assertEquals(
        List.of("shelf int4 10 0 NO null", "sku varchar 8 0 NO null", "price numeric 6 2 YES 1"),
        rows(
            data.getColumns(null, "public", "stock", "%"),
            "COLUMN_NAME",
            "TYPE_NAME",
            "COLUMN_SIZE",
            "DECIMAL_DIGITS",
            "IS_NULLABLE",
            "COLUMN_DEF"));
    assertEquals(
        List.of("tags " + Types.ARRAY, "at " + Types.TIMESTAMP),
        rows(data.getColumns(null, null, "orders", "%"), "COLUMN_NAME", "DATA_TYPE"));
    assertEquals(
        List.of("archive", "information_schema", "pg_catalog", "public", "sluice"),
        rows(data.getSchemas(), "TABLE_SCHEM"));
  }

  @Test
  void jdbcDescribesKeysAndTypes() throws SQLException {
    DatabaseMetaData data = connection.getMetaData();
    assertEquals(
        List.of("sku 1 stock_pkey", "shelf 2 stock_pkey"),
        rows(data.getPrimaryKeys(null, "public", "stock"), "COLUMN_NAME", "KEY_SEQ", "PK_NAME"));
    assertEquals(
        List.of("sku A", "shelf A"),
        rows(
            data.getIndexInfo(null, "public", "stock", true, false), "COLUMN_NAME", "ASC_OR_DESC"));
    assertEquals(List.of(), rows(data.getImportedKeys(null, "public", "stock"), "FK_NAME"));
    assertTrue(
        rows(data.getTypeInfo(), "TYPE_NAME", "DATA_TYPE")
            .containsAll(
                List.of("int8 " + Types.BIGINT, "_uuid " + Types.ARRAY, "jsonb " + Types.OTHER)));
    assertEquals(63, data.getMaxColumnNameLength());
  }

  @Test
  void sqlAlchemyReflects() throws IOException {
    Tool.require("SQLAlchemy with psycopg2", PYTHON, "-c", "import sqlalchemy, psycopg2");
    assertEquals("ok", Tool.run(PYTHON, "src/test/clients/with_sqlalchemy.py", server.url()));
  }

  @Test
  void oidsOutliveARestart() throws SQLException {
    String oids =
        "SELECT oid FROM pg_class UNION ALL SELECT oid FROM pg_constraint UNION ALL SELECT oid FROM pg_namespace UNION ALL SELECT oid FROM pg_attrdef";
    assertEquals("t", sql("SELECT count(*) = count(DISTINCT oid) FROM (" + oids + ") AS every"));
    String before = sql(oids + " ORDER BY 1");
    connection.close();
    server.restart();
    connect();
    assertEquals(before, sql(oids + " ORDER BY 1"));
  }

  @Test
  void everySystemTableCanBeRead() throws SQLException {
    for (String table : sql("SELECT oid::regclass FROM pg_class WHERE oid < 16384").split("; ")) {
      assertEquals(
          sql("SELECT count(*) FROM " + table),
          Integer.toString(Sql.run(connection, "TABLE " + table).rows().size()),
          table);
    }
  }

  private String psql(String format, String command) throws IOException {
    Tool.require("psql", "psql", "--version");
    return Tool.run("psql", "-X", format, "-c", command, server.url());
  }

  private static String lastLine(String text) {
    return text.substring(text.lastIndexOf('\n') + 1);
  }

  private static List<String> rows(ResultSet result, String... columns) throws SQLException {
    try (result) {
      List<String> rows = new ArrayList<>();
      while (result.next()) {
        StringJoiner row = new StringJoiner(" ");
        for (String column : columns) {
          row.add(result.getString(column));
        }
        rows.add(row.toString());
      }
      return rows;
    }
  }
}
