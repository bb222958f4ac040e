-- Gives the operation of `payment`, or nothing if that is closed.
local sponsor, payment = KEYS[1], ARGV[1]

return redis.call('HGET', sponsor, payment) or ''
