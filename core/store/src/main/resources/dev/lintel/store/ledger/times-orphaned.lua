return tonumber(redis.call('HGET', KEYS[1], ARGV[1]) or 0)
