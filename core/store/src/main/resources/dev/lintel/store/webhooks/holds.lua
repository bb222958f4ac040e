local chain_and_kind, height, limit = ARGV[2], ARGV[3], ARGV[4]

return redis.call('ZRANGEBYSCORE', P .. 'held:' .. chain_and_kind, '-inf', height, 'LIMIT', 0, limit)
