return redis.call('ZRANGE', P .. 'pending:' .. ARGV[2], -1, -1, 'WITHSCORES')[2] or '0'
