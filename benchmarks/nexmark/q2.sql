-- The bids on a few auctions.
-- reads: bid
INSERT INTO results
SELECT auction, price FROM bid WHERE mod(auction, 123) = 0;
