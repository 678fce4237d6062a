// @ts-check
// Uses Sluice through node-postgres. The argument is the server's URL.
import assert from "node:assert/strict";
import pg from "pg";

/** @param {pg.Pool} pool */
async function typesSurviveTheRoundTrip(pool) {
  await pool.query(
    "CREATE TABLE typed (id int PRIMARY KEY, big bigint, price numeric(8,2), at timestamptz," +
      " ok boolean, doc jsonb, tags text[], raw bytea)",
  );
  const row = {
    id: 1,
    big: "9007199254740993",
    price: "12.50",
    at: new Date("2026-01-01T10:00:00.123Z"),
    ok: true,
    doc: { a: [1, null] },
    tags: ["a,b", null],
    raw: Buffer.from([0, 255]),
  };
  const insert = "INSERT INTO typed VALUES ($1, $2, $3, $4, $5, $6, $7, $8) RETURNING *";
  assert.deepEqual((await pool.query(insert, Object.values(row))).rows, [row]);
  await assert.rejects(pool.query(insert, Object.values(row)), { code: "23505" });
}

/** @param {pg.Pool} pool */
async function ordersAreRouted(pool) {
  await pool.query(`
    CREATE STREAM orders (id int, amount int);
    INSERT INTO main SELECT * FROM orders ELSE SIDE OUTPUT invalid WHEN amount <= 0 INTO invalid`);
  const text = "INSERT INTO orders VALUES ($1, $2)";
  const amounts = [5, -1, 7, 0, 9];
  await Promise.all(amounts.map((amount, id) => pool.query({ name: "add", text, values: [id, amount] })));
  assert.deepEqual((await pool.query("SELECT id FROM invalid ORDER BY id")).rows, [{ id: 1 }, { id: 3 }]);
}

/** @param {pg.Pool} pool */
async function aCursorFollowsAStream(pool) {
  const client = await pool.connect();
  await client.query("BEGIN");
  await client.query("DECLARE feed CURSOR FOR SUBSCRIBE main WITH (snapshot = false)");
  const fetched = client.query("FETCH 10 feed");
  await pool.query("INSERT INTO orders VALUES (10, 1)");
  assert.deepEqual((await fetched).rows, [{ id: 10, amount: 1 }]);
  await assert.rejects(client.query("SELECT nothing"), { code: "42703", position: "8" });
  await client.query("ROLLBACK");
  client.release();
}

const pool = new pg.Pool({ connectionString: process.argv[2], max: 3 });
await typesSurviveTheRoundTrip(pool);
await ordersAreRouted(pool);
await aCursorFollowsAStream(pool);
await pool.end();
console.log("ok");
