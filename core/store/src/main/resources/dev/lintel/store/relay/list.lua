-- Up to ARGV[4] jobs of the chain ARGV[2], newest first, from before the position ARGV[3].
local found = redis.call('ZREVRANGEBYSCORE', P .. 'all:' .. ARGV[2], '(' .. ARGV[3], '-inf', 'WITHSCORES', 'LIMIT', 0, ARGV[4])
local rows = {}
for i = 1, #found, 2 do
  rows[#rows + 1] = { found[i + 1], read(found[i]) }
end
return rows
