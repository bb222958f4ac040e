return redis.call('ZRANGEBYSCORE', KEYS[1], ARGV[1], ARGV[2])
