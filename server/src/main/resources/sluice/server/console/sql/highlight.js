/** @file Sluice's SQL as a mode of the editor, and coloured outside it. */

import { element } from "../dom.js";
import { CodeMirror } from "../libraries.js";

/** @param {string} words */
const setOf = (words) => Object.fromEntries(words.split(/\s+/).map((word) => [word, true]));

export const MODE = "text/x-sluice";

CodeMirror.defineMIME(
  MODE,
  /** @type {{ name: string }} */ ({
    name: "sql",
    keywords: setOf(`add advance all also alter and as asc asof begin between by cascade case cast check column commit
    conflict copy create cross cumulate default delete desc distinct do drop else end except exists explain filter for
    from full function generated grant group having hop if ilike in inner insert intersect interval into is join key
    left like limit match_condition materialized not of offset on or order outer output over partition pause primary
    qualify queries query result resume returning revoke right rollback schema select session set show side sink stream
    streams subscribe system_time table tables then to truncate tumble union update user using values view watermark
    when where with`),
    builtin:
      setOf(`bigint boolean bytea char date double int integer json jsonb numeric precision real smallint text time
    timestamp timestamptz uuid varchar`),
    atoms: setOf("true false null"),
    operatorChars: /^[*/+\-%<>!=&|^~@#]/,
    backslashStringEscapes: false,
    identifierQuote: '"',
    dateSQL: {},
    support: setOf("escapeConstant"),
  }),
);

/** @param {string} sql */
export function highlighted(sql) {
  const block = element("pre", { className: "sql cm-s-sluice", tabIndex: 0 });
  CodeMirror.runMode(sql, MODE, (text, style) => block.append(element("span", style ? `cm-${style}` : "", text)));
  return block;
}
