local sums = KEYS[1]
local cursor = ARGV[1]

return redis.call('HSCAN', sums, cursor, 'COUNT', 2000)
