-- Every bid, with the day and minute that it is filed under.
-- reads: bid
-- flink: to_char(date_time, 'YYYY-MM-DD') => DATE_FORMAT(date_time, 'yyyy-MM-dd')
-- flink: to_char(date_time, 'HH24:MI') => DATE_FORMAT(date_time, 'HH:mm')
INSERT INTO results
SELECT auction, bidder, price, date_time, extra,
  to_char(date_time, 'YYYY-MM-DD') AS bid_day, to_char(date_time, 'HH24:MI') AS bid_minute
FROM bid;
