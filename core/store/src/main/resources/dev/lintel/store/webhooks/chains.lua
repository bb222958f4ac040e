return redis.call('HKEYS', P .. 'chains')
