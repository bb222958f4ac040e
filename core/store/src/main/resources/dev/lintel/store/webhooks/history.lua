-- Up to `limit` deliveries of the subscription `id` from before the sequence number `before`, newest first.
local id, before, limit = ARGV[2], ARGV[3], ARGV[4]

local rows = {}
local found = redis.call('ZREVRANGEBYSCORE', P .. 'history:' .. id, '(' .. before, '-inf', 'WITHSCORES', 'LIMIT', 0, limit)
for i = 1, #found, 2 do
  local d = redis.call('HMGET', delivery_key(id, found[i]), 'type', 'status', 'attempts', 'createdAt', 'answers')
  local due = redis.call('ZSCORE', P .. 'queue:' .. id, found[i])
  rows[#rows + 1] = { tonumber(found[i + 1]), found[i], d[1], d[2], d[3], d[4], due and math.floor(tonumber(due)) or '', d[5] or '' }
end
return rows
