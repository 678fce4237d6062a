/** @file What a page shows while the database has nothing for it. */

import { button, element, emptyState } from "./dom.js";
import { highlighted } from "./sql/highlight.js";

/** @typedef {(sql: string, runNow?: boolean) => void} Offer puts statements in the editor */

const FIRST_JOB = `CREATE STREAM orders (id int, amount numeric(10,2), ts timestamp,
  WATERMARK FOR ts AS ts - INTERVAL '5 seconds');

INSERT INTO main SELECT * FROM orders
ELSE SIDE OUTPUT invalid WHEN amount <= 0 INTO invalid_orders
ELSE SIDE OUTPUT late INTO late_orders;

INSERT INTO orders VALUES
  (1, 25.00, '2024-01-01 10:00:00'), (2, -4.50, '2024-01-01 10:00:03'),
  (3, 99.00, '2024-01-01 10:00:20'), (4, 18.75, '2024-01-01 10:00:07');

SELECT * FROM late_orders;`;

/**
 * @param {string} title
 * @param {Offer} offer
 */
export function starter(title, offer) {
  return element(
    "section",
    "card",
    emptyState(
      title,
      element("p", "", "This makes a stream, routes it to a main table and two side tables, and sends four orders."),
      highlighted(FIRST_JOB),
      button("Open in the editor", () => offer(FIRST_JOB), "primary"),
      element("p", "", "To watch a busy shop instead, run ", element("code", "", "sluice demo --live"), "."),
    ),
  );
}
