-- The bids with the number of their channel, from its name or from the URL.
-- reads: bid
-- flink: regexp_substr => REGEXP_EXTRACT
-- flink: , 1, 1, '', 2) => , 2)
INSERT INTO results
SELECT auction, bidder, price, channel,
  CASE
    WHEN lower(channel) = 'apple' THEN '0'
    WHEN lower(channel) = 'google' THEN '1'
    WHEN lower(channel) = 'facebook' THEN '2'
    WHEN lower(channel) = 'baidu' THEN '3'
    ELSE regexp_substr(url, '(&|^)channel_id=([^&]*)', 1, 1, '', 2)
  END AS channel_id
FROM bid
WHERE regexp_substr(url, '(&|^)channel_id=([^&]*)', 1, 1, '', 2) IS NOT NULL
  OR lower(channel) IN ('apple', 'google', 'facebook', 'baidu');
