-- The bids and prices of each auction and day.
-- reads: bid
-- key: auction, bid_day
-- flink: to_char(date_time, 'YYYY-MM-DD') => DATE_FORMAT(date_time, 'yyyy-MM-dd')
INSERT INTO results
SELECT auction, to_char(date_time, 'YYYY-MM-DD') AS bid_day,
  count(*) AS bids,
  count(*) FILTER (WHERE price < 10000) AS low_bids,
  count(*) FILTER (WHERE price >= 10000 AND price < 1000000) AS middle_bids,
  count(*) FILTER (WHERE price >= 1000000) AS high_bids,
  min(price) AS lowest, max(price) AS highest, floor(avg(price)) AS average, sum(price) AS total
FROM bid
GROUP BY auction, to_char(date_time, 'YYYY-MM-DD');
