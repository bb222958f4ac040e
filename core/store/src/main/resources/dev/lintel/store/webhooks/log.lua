-- Up to ARGV[3] events from after the sequence number ARGV[2], oldest first.
local rows = {}
local found = redis.call('ZRANGEBYSCORE', P .. 'log', '(' .. ARGV[2], '+inf', 'WITHSCORES', 'LIMIT', 0, ARGV[3])
for i = 1, #found, 2 do
  rows[#rows + 1] = { tonumber(found[i + 1]), redis.call('HGET', P .. 'event:' .. found[i], 'body') }
end
return rows
