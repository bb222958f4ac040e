local trail = KEYS[1]
local from, to = ARGV[1], ARGV[2]

return redis.call('ZRANGEBYSCORE', trail, from, to)
