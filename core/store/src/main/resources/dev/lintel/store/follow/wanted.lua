return redis.call('ZRANGEBYSCORE', KEYS[1], now() - ARGV[1], '+inf')
