-- Every bid, with its price in another currency.
-- reads: bid
INSERT INTO results
SELECT auction, bidder, 0.908 * price AS price, date_time, extra FROM bid;
