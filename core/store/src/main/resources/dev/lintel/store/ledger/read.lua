local state_key, outbox = KEYS[1], KEYS[2]

return { redis.call('GET', state_key) or '', redis.call('LRANGE', outbox, 0, 499) }
