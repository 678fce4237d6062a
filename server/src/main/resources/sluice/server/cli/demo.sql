-- A stream of orders. An order more than 5 seconds behind the newest is late.
CREATE STREAM orders (
  id bigint, customer text, amount numeric(10,2), ts timestamp,
  WATERMARK FOR ts AS ts - INTERVAL '5' SECOND);

-- One continuous query with a main output and two side outputs.
INSERT INTO main
SELECT * FROM orders
ELSE SIDE OUTPUT invalid WHEN amount <= 0 INTO invalid_orders
ELSE SIDE OUTPUT late INTO late_orders;

INSERT INTO orders VALUES
  (1, 'Ada',    25.00, '2026-01-01 10:00:00'),
  (2, 'Brian',  -4.50, '2026-01-01 10:00:03'),
  (3, 'Chidi', 120.00, '2026-01-01 10:00:20'),
  (4, 'Dana',   18.75, '2026-01-01 10:00:07'),
  (5, 'Elif',   42.10, '2026-01-01 10:00:17');

-- Order 5 came out of order, but within the 5 seconds.
SELECT * FROM main;

SELECT * FROM invalid_orders;

-- Order 4 was behind the watermark that order 3 left.
SELECT * FROM late_orders;

-- The ledger accounts for all five.
SELECT query, outcome, destination, rows FROM sluice.ledger
WHERE input = 'orders' AND rows > 0 ORDER BY outcome;
