-- The nonce after those pending jobs of the sender ARGV[2] that go on from the nonce ARGV[3] with no gap.
local nonce = tonumber(ARGV[3])
local pending = redis.call('ZRANGEBYSCORE', P .. 'pending:' .. ARGV[2], '(' .. ARGV[3], '+inf', 'WITHSCORES')
for i = 1, #pending, 2 do
  local after = tonumber(pending[i + 1])
  if after - redis.call('HGET', P .. 'job:' .. pending[i], 'count') <= nonce then
    nonce = after
  end
end
return nonce
