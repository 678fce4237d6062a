/** @file Talks to the server. All that the console shows comes from SQL, run as the user who is logged in. */

/**
 * @typedef {{ name: string, type: string }} Column
 * @typedef {(string | null)[]} Row
 * @typedef {{ columns: Column[], rows: Row[] }} Result
 * @typedef {{ code: string, message: string, detail: string | null, hint: string | null, position: number }} Failure
 * @typedef {{ columns?: Column[], row?: Row, skipped?: number, live?: true, complete?: string, notice?: string,
 *   warning?: string, error?: Failure }} Happening
 */

const TOKEN = "sluice.token";

/** The server wants a user and a password. */
export class LoginNeeded extends Error {}

export const hasToken = () => sessionStorage.getItem(TOKEN) !== null;

/**
 * @param {string} user
 * @param {string} password
 */
export async function logIn(user, password) {
  const basic = btoa(String.fromCharCode(...new TextEncoder().encode(`${user}:${password}`)));
  const answer = await post("login", { headers: { Authorization: `Basic ${basic}` } });
  sessionStorage.setItem(TOKEN, (await answer.text()).trim());
}

/** Forgets the token and the editor's text, even if the server cannot be told. */
export async function logOut() {
  const headers = authorization();
  sessionStorage.clear();
  await Promise.allSettled([post("logout", { headers })]);
}

/**
 * Runs statements, and gives what happens in the pieces in which it arrives.
 * @param {string} sql
 * @param {{ limit?: number, signal?: AbortSignal }} options
 * @returns {AsyncGenerator<Happening[]>}
 */
export async function* run(sql, { limit, signal }) {
  const headers = { ...authorization(), "Content-Type": "application/json" };
  const answer = await post("sql", { headers, body: JSON.stringify({ sql, limit }), signal });
  const reader = answer.body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (let piece = await reader?.read(); piece && !piece.done; piece = await reader?.read()) {
    const lines = piece.value.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    yield lines.map((line) => JSON.parse(line));
  }
}

/**
 * The result of each statement. It fails if any of them does.
 * @param {string} sql
 * @param {AbortSignal} [signal]
 */
export async function select(sql, signal) {
  /** @type {Result[]} */
  const results = [];
  for await (const happenings of run(sql, { signal })) {
    for (const { columns, row, error } of happenings) {
      if (error) {
        throw new Error(error.message);
      } else if (columns) {
        results.push({ columns, rows: [] });
      } else if (row) {
        results.at(-1)?.rows.push(row);
      }
    }
  }
  return results;
}

/**
 * A result's rows by column name, with the empty text for NULL.
 * @param {Result} result
 * @returns {Record<string, string>[]}
 */
export function records({ columns, rows }) {
  return rows.map((row) => Object.fromEntries(columns.map(({ name }, index) => [name, row[index] ?? ""])));
}

/** @param {string} text */
export const literal = (text) => `'${text.replaceAll("'", "''")}'`;

/** @param {unknown} failure */
export function reason(failure) {
  return failure instanceof TypeError ? "The server does not answer." : failure instanceof Error ? failure.message : "";
}

/** @returns {Record<string, string>} */
function authorization() {
  return hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem(TOKEN)}` } : {};
}

/**
 * @param {string} route
 * @param {RequestInit} request
 */
async function post(route, request) {
  const answer = await fetch(`api/${route}`, { ...request, method: "POST" });
  if (!answer.ok) {
    const text = answer.status === 413 ? "The console runs up to 1 MB of SQL at a time." : (await answer.text()).trim();
    throw answer.status === 401 ? new LoginNeeded(text) : new Error(text || answer.statusText);
  }
  return answer;
}
