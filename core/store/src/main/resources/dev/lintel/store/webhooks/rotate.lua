local id, secret, overlap = ARGV[2], ARGV[3], ARGV[4]

local key = sub_key(id)
local old = redis.call('HGET', key, 'secret')
if old then
  redis.call('HSET', key, 'secret', secret, 'oldSecret', old, 'oldSecretUntil', now() + overlap)
end
return 0
