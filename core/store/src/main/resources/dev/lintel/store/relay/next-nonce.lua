-- The nonce after those pending jobs of `sender` that go on from the nonce `from_nonce` with no gap.
local sender, from_nonce = ARGV[2], ARGV[3]

local nonce = tonumber(from_nonce)
local pending = redis.call('ZRANGEBYSCORE', P .. 'pending:' .. sender, '(' .. from_nonce, '+inf', 'WITHSCORES')
for i = 1, #pending, 2 do
  local after = tonumber(pending[i + 1])
  if after - redis.call('HGET', P .. 'job:' .. pending[i], 'count') <= nonce then
    nonce = after
  end
end
return nonce
