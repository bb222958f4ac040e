local totals_key, state_key = KEYS[1], KEYS[2]

local totals = redis.call('HMGET', totals_key, 'ROYALTIES', 'FEES', 'COLLECTED')
return { totals[1] or '0', totals[2] or '0', totals[3] or '0', redis.call('GET', state_key) or '' }
