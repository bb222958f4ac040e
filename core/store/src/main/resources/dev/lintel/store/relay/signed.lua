return redis.call('LRANGE', P .. 'signed:' .. ARGV[2], ARGV[3], ARGV[3])
