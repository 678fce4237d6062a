-- Each bidder's last bid on each auction. The random padding breaks ties.
-- reads: bid
-- key: auction, bidder
INSERT INTO results
SELECT auction, bidder, price, channel, url, date_time, extra
FROM (SELECT *, row_number() OVER (PARTITION BY bidder, auction ORDER BY date_time DESC, extra) AS place FROM bid) r
WHERE place <= 1;
