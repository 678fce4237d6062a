CREATE STREAM orders (
  id bigint, country text, amount numeric(10,2), items int, discount text, ts timestamp,
  WATERMARK FOR ts AS ts - INTERVAL '5 seconds')
WITH (retention = '1 hour')
ELSE SIDE OUTPUT malformed INTO bad_lines;

CREATE STREAM payments (order_id bigint, ts timestamp, WATERMARK FOR ts AS ts - INTERVAL '1 second')
WITH (retention = '1 hour');

CREATE QUERY check_orders AS
INSERT INTO valid_orders
SELECT id, country, amount, round(amount / items, 2) AS price, discount::int AS discount, ts
FROM orders WHERE country <> 'XX'
ELSE SIDE OUTPUT invalid WHEN amount <= 0 INTO invalid_orders
ELSE SIDE OUTPUT late INTO late_orders
ELSE SIDE OUTPUT error INTO failed_orders;

CREATE QUERY match_payments AS
INSERT INTO paid_orders
SELECT o.id, o.country, o.amount, p.ts AS paid_at FROM valid_orders o
JOIN payments p ON p.order_id = o.id AND p.ts BETWEEN o.ts AND o.ts + INTERVAL '15 seconds'
ELSE SIDE OUTPUT unmatched OF o INTO unpaid_orders
ELSE SIDE OUTPUT unmatched OF p INTO stray_payments
ELSE SIDE OUTPUT late OF p INTO late_payments
ALSO SIDE OUTPUT large OF RESULT WHEN amount > 200 INTO large_orders;

ALTER STREAM valid_orders SET (retention = '1 hour');
ALTER STREAM paid_orders SET (retention = '1 hour');
