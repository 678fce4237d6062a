-- The auctions with the most bids in each sliding window.
-- reads: bid
INSERT INTO results
SELECT c.auction, c.bids
FROM (
  SELECT auction, count(*) AS bids, window_start AS opens, window_end AS closes
  FROM TABLE(HOP(TABLE bid, DESCRIPTOR(date_time), INTERVAL '2' SECOND, INTERVAL '10' SECOND))
  GROUP BY auction, window_start, window_end) c
JOIN (
  SELECT max(bids) AS most, opens, closes
  FROM (
    SELECT auction, count(*) AS bids, window_start AS opens, window_end AS closes
    FROM TABLE(HOP(TABLE bid, DESCRIPTOR(date_time), INTERVAL '2' SECOND, INTERVAL '10' SECOND))
    GROUP BY auction, window_start, window_end) counts
  GROUP BY opens, closes) m
ON c.opens = m.opens AND c.closes = m.closes AND c.bids >= m.most;
