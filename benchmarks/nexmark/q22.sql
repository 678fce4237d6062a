-- The bids with the three folders of their URL.
-- reads: bid
-- flink: split_part(url, '/', 4) => SPLIT_INDEX(url, '/', 3)
-- flink: split_part(url, '/', 5) => SPLIT_INDEX(url, '/', 4)
-- flink: split_part(url, '/', 6) => SPLIT_INDEX(url, '/', 5)
INSERT INTO results
SELECT auction, bidder, price, channel,
  split_part(url, '/', 4) AS folder_1, split_part(url, '/', 5) AS folder_2, split_part(url, '/', 6) AS folder_3
FROM bid;
