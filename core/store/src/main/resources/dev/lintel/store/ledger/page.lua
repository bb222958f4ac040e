-- Up to `limit` entries of `index` from before the position `before`, newest first.
local index, entries_key = KEYS[1], KEYS[2]
local before, limit = ARGV[1], ARGV[2]

local entries = {}
for i, id in ipairs(redis.call('ZREVRANGEBYSCORE', index, '(' .. before, '-inf', 'LIMIT', 0, limit)) do
  entries[i] = redis.call('HGET', entries_key, id)
end
return entries
