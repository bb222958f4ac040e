-- Up to ARGV[4] deliveries of the subscription ARGV[2] from before the sequence number ARGV[3], newest first.
local id, rows = ARGV[2], {}
local found = redis.call('ZREVRANGEBYSCORE', P .. 'history:' .. id, '(' .. ARGV[3], '-inf', 'WITHSCORES', 'LIMIT', 0, ARGV[4])
for i = 1, #found, 2 do
  local d = redis.call('HMGET', delivery_key(id, found[i]), 'type', 'status', 'attempts', 'createdAt', 'answers')
  local due = redis.call('ZSCORE', P .. 'queue:' .. id, found[i])
  rows[#rows + 1] = { tonumber(found[i + 1]), found[i], d[1], d[2], d[3], d[4], due and math.floor(tonumber(due)) or '', d[5] or '' }
end
return rows
