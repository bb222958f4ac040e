-- Up to ARGV[3] events from after the sequence number ARGV[2], oldest first: those in the log or, given a subscription
-- in ARGV[4], those that it failed to take.
local id, rows = ARGV[4], {}
local found = redis.call('ZRANGEBYSCORE', P .. (id == '' and 'log' or 'failed:' .. id), '(' .. ARGV[2], '+inf', 'WITHSCORES', 'LIMIT', 0, ARGV[3])
for i = 1, #found, 2 do
  local key = id == '' and P .. 'event:' .. found[i] or delivery_key(id, found[i])
  rows[#rows + 1] = { tonumber(found[i + 1]), redis.call('HGET', key, 'body') }
end
return rows
