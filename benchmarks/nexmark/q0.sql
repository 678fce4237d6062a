-- Every bid, unchanged.
-- reads: bid
INSERT INTO results
SELECT auction, bidder, price, date_time, extra FROM bid;
