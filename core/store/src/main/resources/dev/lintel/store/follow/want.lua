local chains = KEYS[1]
local chain = ARGV[1]

return redis.call('ZADD', chains, now(), chain)
