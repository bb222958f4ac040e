-- Up to ARGV[2] entries of the index KEYS[1] from before the position ARGV[1], newest first.
local entries = {}
for i, id in ipairs(redis.call('ZREVRANGEBYSCORE', KEYS[1], '(' .. ARGV[1], '-inf', 'LIMIT', 0, ARGV[2])) do
  entries[i] = redis.call('HGET', KEYS[2], id)
end
return entries
