-- Up to `limit` events from after the sequence number `after`, oldest first: those in the log or, given a subscription
-- in `id`, those that it failed to take.
local after, limit, id = ARGV[2], ARGV[3], ARGV[4]

local rows = {}
local found = redis.call('ZRANGEBYSCORE', P .. (id == '' and 'log' or 'failed:' .. id), '(' .. after, '+inf', 'WITHSCORES', 'LIMIT', 0, limit)
for i = 1, #found, 2 do
  local key = id == '' and P .. 'event:' .. found[i] or delivery_key(id, found[i])
  rows[#rows + 1] = { tonumber(found[i + 1]), redis.call('HGET', key, 'body') }
end
return rows
