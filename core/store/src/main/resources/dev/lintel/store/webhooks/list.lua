local found = {}
for i, id in ipairs(redis.call('ZRANGEBYLEX', P .. 'subs:' .. ARGV[2], '(' .. ARGV[3], '+', 'LIMIT', 0, ARGV[4])) do
  found[i] = describe(id)
end
return found
