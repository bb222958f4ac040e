local key = KEYS[1]
local value, life = ARGV[1], ARGV[2]

redis.call('SET', key, value, 'PX', life)
return 0
