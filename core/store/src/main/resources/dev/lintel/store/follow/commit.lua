-- If the step `step_id` is staged, moves `cursor_key` to `head`. `trail` and `busy_trail` are cut back to the height
-- `base`. `blocks` has three values for each new block: its height, its footprint, and its busy footprint or nothing. The
-- trail keeps its newest `depth` blocks, and the busy trail those above the height `busy_floor`.
local cursor_key, trail, busy_trail = KEYS[1], KEYS[2], KEYS[3]
local step_id, head, base, depth, busy_floor = ARGV[1], ARGV[2], ARGV[3], ARGV[4], ARGV[5]
local blocks = tail(ARGV, 6)

if redis.call('HGET', cursor_key, 'stagedId') ~= step_id then
  return 0
end
redis.call('HSET', cursor_key, 'head', head)
redis.call('HDEL', cursor_key, 'stagedId', 'staged')
redis.call('ZREMRANGEBYSCORE', trail, '(' .. base, '+inf')
redis.call('ZREMRANGEBYSCORE', busy_trail, '(' .. base, '+inf')
for i = 1, #blocks, 3 do
  redis.call('ZADD', trail, blocks[i], blocks[i + 1])
  if blocks[i + 2] ~= '' then
    redis.call('ZADD', busy_trail, blocks[i], blocks[i + 2])
  end
end
redis.call('ZREMRANGEBYRANK', trail, 0, -1 - depth)
redis.call('ZREMRANGEBYSCORE', busy_trail, '-inf', busy_floor)
return 1
