-- If the step ARGV[1] is staged, moves the cursor KEYS[1] to ARGV[2]. The trail KEYS[2] is cut back to the height
-- ARGV[3], gains the height and footprint pairs from ARGV[5] on, and keeps its newest ARGV[4] blocks.
if redis.call('HGET', KEYS[1], 'stagedId') ~= ARGV[1] then
  return 0
end
redis.call('HSET', KEYS[1], 'head', ARGV[2])
redis.call('HDEL', KEYS[1], 'stagedId', 'staged')
redis.call('ZREMRANGEBYSCORE', KEYS[2], '(' .. ARGV[3], '+inf')
for i = 5, #ARGV, 2 do
  redis.call('ZADD', KEYS[2], ARGV[i], ARGV[i + 1])
end
redis.call('ZREMRANGEBYRANK', KEYS[2], 0, -1 - ARGV[4])
return 1
