-- Up to `limit` jobs of `chain`, newest first, from before the position `before`.
local chain, before, limit = ARGV[2], ARGV[3], ARGV[4]

local found = redis.call('ZREVRANGEBYSCORE', P .. 'all:' .. chain, '(' .. before, '-inf', 'WITHSCORES', 'LIMIT', 0, limit)
local rows = {}
for i = 1, #found, 2 do
  rows[#rows + 1] = { found[i + 1], read(found[i]) }
end
return rows
