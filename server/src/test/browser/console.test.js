/** @file Uses the console of a live demo, whose address is in CONSOLE_URL. ConsoleTest starts both. */

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { after, afterEach, test } from "node:test";
import { chromium } from "playwright-core";

const url = process.env.CONSOLE_URL ?? "";
const browser = await chromium.launch({
  executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-quic"],
});
const page = await browser.newPage();
page.setDefaultTimeout(60_000);

/** @type {string[]} */
const faults = [];
page.on("pageerror", (error) => faults.push(String(error.stack)));
page.on("dialog", (dialog) => faults.push(`a script ran: ${dialog.message()}`));
page.on(
  "console",
  (message) => message.type() === "error" && !message.text().includes("401") && faults.push(message.text()),
);
page.on("request", (request) => request.url().includes(url) || faults.push(`asked for ${request.url()}`));
afterEach(() => assert.deepEqual(faults.splice(0), []));
after(() => browser.close());
await page.goto(url);

/**
 * Runs SQL beside the browser, and gives the rows.
 * @param {string} sql
 * @returns {Promise<string[][]>}
 */
async function ask(sql) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify({ sql }) };
  const lines = (await (await fetch(`${url}/api/sql`, request)).text()).trim().split("\n");
  const happenings = lines.map((line) => JSON.parse(line));
  assert.deepEqual(
    happenings.filter(({ error }) => error),
    [],
  );
  return happenings.flatMap(({ row }) => (row ? [row] : []));
}

/** @param {string} name */
const open = (name) => page.getByRole("link", { name, exact: true }).click();

/** @param {string | RegExp} name */
const button = (name) => page.getByRole("button", { name, exact: true });

/** @param {string} text */
const sees = (text) => page.getByText(text).first().waitFor();

/** @param {string} sql */
async function run(sql) {
  await open("SQL");
  await page.locator(".CodeMirror").click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(sql);
  await page.locator(".CodeMirror-code", { hasText: sql.split("\n")[0] }).waitFor();
  await page.keyboard.press("Control+Enter");
}

test("the picture shows rates, and then the numbers of the ledger", async () => {
  await page.locator(".label.late", { hasText: "/s" }).first().waitFor();
  await ask("ALTER QUERY check_orders PAUSE; ALTER QUERY match_payments PAUSE");
  await sees("2 of 2 not running");
  const lines = await ask(`
    SELECT query || ' → ' || coalesce(destination, 'not stored'), rows FROM sluice.ledger
    WHERE query = 'check_orders' OR outcome <> 'kept' OR input = 'result'
    UNION ALL SELECT relation || ' → ' || query, rows_read FROM sluice.query_inputs`);
  assert.ok(lines.length >= 12, String(lines));
  const widths = [];
  for (const [path, rows] of lines) {
    const shown = Number(rows).toLocaleString("en");
    const band = button(new RegExp(`^${path}, .*: ${shown} rows?$`));
    await band.waitFor({ state: "attached" });
    assert.ok((await page.locator(".label tspan").allTextContents()).includes(shown), path);
    const width = Number(await band.locator("path + path").getAttribute("stroke-width"));
    widths.push(...(width > 2 ? [width / Number(rows)] : []));
  }
  assert.ok(Math.max(...widths) / Math.min(...widths) < 1.001, `pixels for each row: ${widths}`);
});

test("a band opens its side table, by mouse or by keyboard, and errors are grouped", async () => {
  const details = page.getByRole("region", { name: "Details" });
  await page.locator(".label", { hasText: "invalid" }).click();
  await details.locator("td").first().waitFor();
  const [[latest]] = await ask("SELECT id FROM invalid_orders ORDER BY _offset DESC LIMIT 1");
  assert.equal(await details.locator("td").first().textContent(), latest);

  await button(/→ failed_orders/).press("Enter");
  await details.locator("li").first().waitFor();
  const groups = await ask("SELECT _code, _error, count(*) FROM failed_orders GROUP BY 1, 2 ORDER BY 3 DESC, 1");
  assert.deepEqual(
    await details.locator("li").allTextContents(),
    groups.map(([code, error, count]) => code + error + Number(count).toLocaleString("en")),
  );
  await page.keyboard.press("Escape");
  await details.waitFor({ state: "hidden" });
});

test("a stream shows its watermark, and the delay that would have kept its rows", async () => {
  await ask(`CREATE STREAM taps (ts timestamp, WATERMARK FOR ts AS ts - INTERVAL '2 seconds');
    INSERT INTO taps VALUES ('2020-01-01 00:01:00'), ('2020-01-01 00:00:59'), ('2020-01-01 00:00:32')`);
  await open("Streams");
  await button(/^taps/).click();
  await sees("A delay of 30 s would have kept 99.9% of 3 rows. With the present 2 s, 1 (33.3%) came behind");
  await sees("2020-01-01 00:00:58");
});

test("markup in rows and names stays text, also where dead letters loop", async () => {
  const markup = "<script>alert(1)</script><img src=x onerror=alert(2)>";
  const name = `"<img src=x onerror=f('>"`;
  await run(`CREATE STREAM ${name} (note text);
    CREATE QUERY ${name.replace("img", "svg")} AS INSERT INTO numbers SELECT note::int AS n FROM ${name};
    CREATE QUERY letters AS INSERT INTO codes SELECT error::int AS n FROM sluice.dead_letters;
    INSERT INTO ${name} VALUES ('${markup}'); SELECT * FROM ${name}`);
  await page.getByRole("cell", { name: markup, exact: true }).waitFor();
  await open("Flow");
  await button(/^letters → sluice.dead_letters/).waitFor({ state: "attached" });
  await button(/^<svg.* → sluice.dead_letters/).press("Enter");
  await page.locator(".errors li", { hasText: markup }).waitFor();
  assert.equal(await page.locator("main :is(script, img, [onerror])").count(), 0);
});

test("an error is marked where it is", async () => {
  await run("SELECT '😀' AS face;\nSELECT '😀', nothing FROM orders");
  await sees("42703 · line 2");
  assert.equal(await page.locator(".at-fault").textContent(), "nothing");
});

test("no text becomes a formula in a download", async () => {
  await run(`SELECT -1.5 AS n, NULL AS none, t AS "=name" FROM (VALUES ('=1+1'), (' @x'), ('-2'), ('a;+"b"')) v (t)`);
  await sees("4 rows");
  const [file] = await Promise.all([page.waitForEvent("download"), button("Download CSV").click()]);
  assert.deepEqual((await readFile(await file.path(), "utf8")).split("\r\n"), [
    `\uFEFF"n","none","'=name"`,
    `-1.5,,"'=1+1"`,
    `-1.5,,"' @x"`,
    `-1.5,,"'-2"`,
    `-1.5,,"a;'+""b"""`,
    "",
  ]);
});

test("a live tail shows new rows first, until it is stopped", async () => {
  await run("SUBSCRIBE taps");
  await page.getByText("Live", { exact: true }).waitFor();
  await ask("INSERT INTO taps VALUES ('2020-02-02')");
  await page.locator("tbody tr:first-child", { hasText: "2020-02-02" }).waitFor();
  await button("Stop").click();
  await sees("Stopped after");
});

test("once there is a password, a user logs in and sees only what is theirs", async () => {
  await ask("CREATE USER ann PASSWORD 'pässword'; ALTER USER sluice PASSWORD 'another'");
  await open("Flow");
  await page.getByLabel("User", { exact: true }).fill("ann");
  await page.getByLabel("Password").fill("wrong");
  await button("Log in").click();
  await sees("password authentication failed");
  await page.getByLabel("Password").fill("pässword");
  await button("Log in").click();
  await sees("No query is running yet");
  await run("SELECT * FROM orders");
  await sees("permission denied for stream orders");
  await button("ann · Log out").click();
  await sees("Log in to Sluice");
});
