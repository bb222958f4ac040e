-- If the step ARGV[1] is staged, moves the cursor KEYS[1] to ARGV[2]. The trail KEYS[2] and the busy trail KEYS[3] are cut
-- back to the height ARGV[3]. Three arguments follow ARGV[5] for each new block: its height, its footprint, and its busy
-- footprint or nothing. The trail keeps its newest ARGV[4] blocks, and the busy trail those above the height ARGV[5].
if redis.call('HGET', KEYS[1], 'stagedId') ~= ARGV[1] then
  return 0
end
redis.call('HSET', KEYS[1], 'head', ARGV[2])
redis.call('HDEL', KEYS[1], 'stagedId', 'staged')
redis.call('ZREMRANGEBYSCORE', KEYS[2], '(' .. ARGV[3], '+inf')
redis.call('ZREMRANGEBYSCORE', KEYS[3], '(' .. ARGV[3], '+inf')
for i = 6, #ARGV, 3 do
  redis.call('ZADD', KEYS[2], ARGV[i], ARGV[i + 1])
  if ARGV[i + 2] ~= '' then
    redis.call('ZADD', KEYS[3], ARGV[i], ARGV[i + 2])
  end
end
redis.call('ZREMRANGEBYRANK', KEYS[2], 0, -1 - ARGV[4])
redis.call('ZREMRANGEBYSCORE', KEYS[3], '-inf', ARGV[5])
return 1
