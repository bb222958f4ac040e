-- Deletes the subscription `id` and some of its deliveries. Returns how many are left.
local id = ARGV[2]

local config = redis.call('HGET', sub_key(id), 'config')
if config then
  unlist(id)
  refund(sub_key(id))
  redis.call('ZREM', P .. 'subs:all', id)
  redis.call('DECRBY', P .. 'owned', redis.call('ZREM', P .. 'subs:' .. (cjson.decode(config).owner or 'all'), id))
  redis.call('UNLINK', sub_key(id), P .. 'queue:' .. id, P .. 'tests:' .. id)
  reschedule(id)
end
for _, event in ipairs(redis.call('ZRANGE', P .. 'history:' .. id, 0, 499)) do
  forget(id, event)
end
return redis.call('ZCARD', P .. 'history:' .. id)
