-- The highest bids of each window.
-- reads: bid
INSERT INTO results
SELECT b.auction, b.price, b.bidder, b.date_time, b.extra
FROM bid b
JOIN (
  SELECT max(price) AS highest, window_end AS closes
  FROM TABLE(TUMBLE(TABLE bid, DESCRIPTOR(date_time), INTERVAL '10' SECOND))
  GROUP BY window_start, window_end) m
ON b.price = m.highest
WHERE b.date_time BETWEEN m.closes - INTERVAL '10' SECOND AND m.closes;
