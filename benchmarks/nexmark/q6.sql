-- Each seller's average winning price over their last ten auctions.
-- Neither engine runs OVER on rows that change, so a top-N picks the ten.
-- reads: auction, bid
-- key: seller
INSERT INTO results
SELECT seller, floor(avg(winning)) AS average
FROM (
  SELECT seller, winning, row_number() OVER (PARTITION BY seller ORDER BY expires DESC, id DESC) AS place
  FROM (
    SELECT a.id, a.seller, a.expires, max(b.price) AS winning
    FROM auction a JOIN bid b ON a.id = b.auction
    WHERE b.date_time BETWEEN a.date_time AND a.expires
    GROUP BY a.id, a.seller, a.expires) w) r
WHERE place <= 10
GROUP BY seller;
