local totals = redis.call('HMGET', KEYS[1], 'ROYALTIES', 'FEES', 'COLLECTED')
return { totals[1] or '0', totals[2] or '0', totals[3] or '0', redis.call('GET', KEYS[2]) or '' }
