-- Every bid, with a label looked up in a table.
-- reads: side_input, bid
-- flink: FROM bid b => FROM (SELECT *, PROCTIME() AS arrival FROM bid) b
-- flink: AS OF PROCTIME() => AS OF b.arrival
INSERT INTO results
SELECT b.auction, b.bidder, b.price, b.date_time, s.label
FROM bid b
JOIN side_input FOR SYSTEM_TIME AS OF PROCTIME() AS s ON mod(b.auction, 10000) = s.id;
