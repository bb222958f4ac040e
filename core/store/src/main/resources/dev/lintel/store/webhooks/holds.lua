return redis.call('ZRANGEBYSCORE', P .. 'held:' .. ARGV[2], '-inf', ARGV[3], 'LIMIT', 0, ARGV[4])
