local owner, after, limit = ARGV[2], ARGV[3], ARGV[4]

local found = {}
for i, id in ipairs(redis.call('ZRANGEBYLEX', P .. 'subs:' .. owner, '(' .. after, '+', 'LIMIT', 0, limit)) do
  found[i] = describe(id)
end
return found
