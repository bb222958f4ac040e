-- The chains that were read (KEYS[1]) and kept (KEYS[2]) within ARGV[1] milliseconds, and those read within ARGV[2].
local function within(key, window)
  return redis.call('ZRANGEBYSCORE', key, now() - window, '+inf')
end
return { within(KEYS[1], ARGV[1]), within(KEYS[2], ARGV[1]), within(KEYS[1], ARGV[2]) }
