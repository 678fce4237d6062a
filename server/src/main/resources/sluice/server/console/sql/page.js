/** @file The SQL page: the relations, the editor, and what the last run gave. */

/** @import { Offer } from "../starter.js" */

import { reason, records, run, select } from "../api.js";
import { button, element, emptyState, fill, refill } from "../dom.js";
import * as format from "../format.js";
import { d3 } from "../libraries.js";
import { Editor } from "./editor.js";
import { MOST_ROWS } from "./result.js";
import { Transcript } from "./transcript.js";

const RELATIONS = `
  SELECT c.oid::regclass AS relation, quote_ident(a.attname) AS name
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace JOIN pg_attribute a ON a.attrelid = c.oid
  WHERE n.nspname NOT IN ('pg_catalog', 'information_schema') AND c.relkind <> 'i' AND a.attnum > 0
  ORDER BY n.nspname = 'sluice', n.nspname, c.relname, a.attnum`;
const EXAMPLES = ["SHOW QUERIES;", "SELECT * FROM sluice.ledger;", "SUBSCRIBE sluice.dead_letters;"];
const RELATIONS_MILLIS = 10_000;

export class SqlPage {
  title = "SQL";
  #editor = new Editor(() => this.#run());
  #relations = element("div", { className: "card choices", role: "group", ariaLabel: "Relations" });
  #output = element("div", "stack output");
  #status = element("span", { className: "muted", role: "status" });
  #stop = button("Stop", () => this.#running?.abort());
  /** @type {AbortController | undefined} */
  #running;
  #listed = -Infinity;

  constructor() {
    this.#stop.disabled = true;
    const keys = element(
      "span",
      "actions muted keys",
      element("kbd", "", "Ctrl Enter"),
      "runs the selection, or all",
      element("kbd", "", "Ctrl Space"),
      "completes",
    );
    const bar = element(
      "div",
      "bar",
      button("Run", () => this.#run(), "primary"),
      this.#stop,
      this.#status,
      keys,
    );
    this.root = element(
      "div",
      "split",
      this.#relations,
      element("div", "stack", element("section", "card", this.#editor.root, bar), this.#output),
    );
    const examples = element("div", "examples", ...EXAMPLES.map((sql) => button(sql, () => this.offer(sql, true))));
    fill(
      this.#output,
      element(
        "section",
        "card",
        emptyState(
          "Results appear here",
          element("p", "", "Pick a relation, or try one of these. SUBSCRIBE follows rows as they arrive."),
          examples,
        ),
      ),
    );
  }

  /** @type {Offer} */
  offer = (sql, runNow = false) => {
    this.#editor.replace(sql);
    location.hash = "#sql";
    if (runNow) {
      this.#run();
    }
  };

  opened() {
    this.#editor.focus();
  }

  /** @param {AbortSignal} signal */
  async refresh(signal) {
    if (performance.now() - this.#listed > RELATIONS_MILLIS) {
      const [columns] = await select(RELATIONS, signal);
      const tables = d3.rollup(
        records(columns),
        (all) => all.map(({ name }) => name),
        ({ relation }) => relation,
      );
      this.#editor.completeFrom(Object.fromEntries(tables));
      refill(
        this.#relations,
        ...[...tables].map(([relation, names]) =>
          element(
            "button",
            { title: names.join(", "), onclick: () => this.offer(`SELECT * FROM ${relation} LIMIT 100;`, true) },
            relation,
          ),
        ),
      );
      this.#listed = performance.now();
    }
  }

  async #run() {
    const excerpt = this.#editor.excerpt();
    if (!excerpt.sql.trim()) {
      return;
    }
    this.#running?.abort();
    const running = (this.#running = new AbortController());
    const started = performance.now();
    const transcript = new Transcript((failure) => this.#editor.markError(excerpt, failure.position));
    this.#editor.clearError();
    this.#stop.disabled = false;
    fill(this.#status, "Running…");
    fill(this.#output, transcript.root);
    try {
      for await (const happenings of run(excerpt.sql, { limit: MOST_ROWS, signal: running.signal })) {
        transcript.take(happenings);
      }
    } catch (failure) {
      if (!running.signal.aborted) {
        transcript.fail(reason(failure));
      }
    }
    transcript.end();
    if (this.#running === running) {
      const ending = running.signal.aborted ? "Stopped after" : transcript.failed ? "Failed after" : "Done in";
      fill(this.#status, `${ending} ${format.span(Math.ceil(performance.now() - started) / 1000)}`);
      this.#stop.disabled = true;
      this.#listed = -Infinity;
    }
  }
}
