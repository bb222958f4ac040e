return redis.call('ZADD', KEYS[1], now(), ARGV[1])
