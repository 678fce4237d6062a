-- The ten highest bids on each auction. The random padding breaks ties.
-- reads: bid
-- key: auction, place
INSERT INTO results
SELECT auction, bidder, price, channel, url, date_time, extra, place
FROM (SELECT *, row_number() OVER (PARTITION BY auction ORDER BY price DESC, extra) AS place FROM bid) r
WHERE place <= 10;
