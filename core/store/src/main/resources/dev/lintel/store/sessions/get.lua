local key = KEYS[1]
local spend = ARGV[1]

return redis.call(spend == 'true' and 'GETDEL' or 'GET', key) or ''
