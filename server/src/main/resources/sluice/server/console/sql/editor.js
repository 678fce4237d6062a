/** @file The text of the SQL page. It is kept for as long as the browser's tab is open. */

import { element } from "../dom.js";
import { CodeMirror } from "../libraries.js";
import { MODE } from "./highlight.js";

/** @typedef {{ sql: string, start: number, version: number }} Excerpt statements, and where they were in the text */

const DRAFT = "sluice.draft";
const LONGEST_DRAFT = 1 << 20;

export class Editor {
  root = element("div", "editor");
  #text;
  /** @type {Record<string, string[]>} */
  #tables = {};

  /** @param {() => void} run */
  constructor(run) {
    this.#text = CodeMirror(this.root, {
      value: sessionStorage.getItem(DRAFT) ?? "",
      mode: MODE,
      theme: "sluice",
      lineNumbers: true,
      lineWrapping: true,
      matchBrackets: true,
      placeholder: "SELECT * FROM sluice.ledger;",
      screenReaderLabel: "SQL",
      // Tab is left to the browser, so that the keyboard can leave the editor.
      extraKeys: {
        "Ctrl-Enter": run,
        "Cmd-Enter": run,
        "Ctrl-Space": () => this.#complete(),
        Tab: false,
        "Shift-Tab": false,
      },
    });
    this.#text.on("change", () => {
      sessionStorage.setItem(DRAFT, this.#text.getValue().slice(0, LONGEST_DRAFT));
      this.clearError();
    });
  }

  focus() {
    this.#text.refresh();
    this.#text.focus();
  }

  /**
   * Undo brings back what was there.
   * @param {string} sql
   */
  replace(sql) {
    this.#text.setValue(sql);
    this.#text.execCommand("goDocEnd");
  }

  /** @param {Record<string, string[]>} tables the columns of each relation */
  completeFrom(tables) {
    this.#tables = tables;
  }

  /** @returns {Excerpt} the selection, or else everything */
  excerpt() {
    const selected = this.#text.somethingSelected();
    const from = this.#text.getCursor("from");
    return {
      sql: selected ? this.#text.getRange(from, this.#text.getCursor("to")) : this.#text.getValue(),
      start: selected ? this.#text.indexFromPos(from) : 0,
      version: this.#text.changeGeneration(true),
    };
  }

  /**
   * Marks the word at which an error points and says where that is, unless the text has changed meanwhile.
   * @param {Excerpt} excerpt
   * @param {number} position in characters, from 1
   */
  markError({ sql, start, version }, position) {
    if (position === 0 || !this.#text.isClean(version)) {
      return "";
    }
    const index = Math.min([...sql].slice(0, position - 1).join("").length, sql.trimEnd().length - 1);
    const length = /^([\p{L}\p{N}_]+|"[^"]*"|'[^']*'|.)/su.exec(sql.slice(index))?.[0].length ?? 1;
    const from = this.#text.posFromIndex(start + index);
    this.#text.markText(from, this.#text.posFromIndex(start + index + length), { className: "at-fault" });
    this.#text.scrollIntoView(from);
    return `line ${from.line + 1}, column ${from.ch + 1}`;
  }

  clearError() {
    this.#text.getAllMarks().forEach((mark) => mark.clear());
  }

  #complete() {
    this.#text.showHint({ tables: this.#tables, completeSingle: false });
  }
}
