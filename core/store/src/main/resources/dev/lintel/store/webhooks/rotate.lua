local key = sub_key(ARGV[2])
local old = redis.call('HGET', key, 'secret')
if old then
  redis.call('HSET', key, 'secret', ARGV[3], 'oldSecret', old, 'oldSecretUntil', now() + ARGV[4])
end
return 0
