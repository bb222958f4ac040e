-- Hands out up to `most_each` due deliveries for each of up to `most_subs` subscriptions, and locks those for `lock_for`
-- ms.
local most_subs, most_each, lock_for = ARGV[2], ARGV[3], ARGV[4]

local time, batches = now(), {}
for _, id in ipairs(redis.call('ZRANGEBYSCORE', due_subs, '-inf', time + 1, 'LIMIT', 0, most_subs)) do
  local sub = redis.call('HMGET', sub_key(id), 'url', 'secret', 'oldSecret', 'oldSecretUntil')
  local deliveries = {}
  for i, event in ipairs(redis.call('ZRANGEBYSCORE', P .. 'queue:' .. id, '-inf', time + 1, 'LIMIT', 0, most_each)) do
    local d = redis.call('HMGET', delivery_key(id, event), 'body', 'attempts')
    redis.call('HSET', delivery_key(id, event), 'claimed', 1)
    deliveries[i] = { event, d[1], d[2] }
  end
  if #deliveries > 0 then
    redis.call('HSET', sub_key(id), 'lockedUntil', time + lock_for)
    batches[#batches + 1] = { id, sub[1], tonumber(sub[4] or 0) > time and { sub[2], sub[3] } or { sub[2] }, deliveries }
  end
  reschedule(id)
end
return batches
