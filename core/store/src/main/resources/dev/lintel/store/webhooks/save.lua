-- Stores the subscription ARGV[2], with the listings ARGV[3] and the chain ARGV[4]. ARGV[5] is a new status, or empty.
-- With a secret in ARGV[6] it is a new one: its owner may have ARGV[7], and all owners together ARGV[8]. Returns 0 if
-- it is refused, or is gone.
local config = cjson.decode(ARGV[2])
local id, key = config.id, sub_key(config.id)

if ARGV[6] ~= '' then
  if config.owner then
    if redis.call('ZCARD', P .. 'subs:' .. config.owner) >= tonumber(ARGV[7])
      or tonumber(redis.call('GET', P .. 'owned') or 0) >= tonumber(ARGV[8]) then
      return 0
    end
    redis.call('INCR', P .. 'owned')
    redis.call('ZADD', P .. 'subs:' .. config.owner, 0, id)
  end
  redis.call('ZADD', P .. 'subs:all', 0, id)
  redis.call('HSET', key, 'secret', ARGV[6])
elseif redis.call('EXISTS', key) == 0 then
  return 0
end

unlist(id)
for _, listing in ipairs(cjson.decode(ARGV[3])) do
  redis.call('SADD', P .. 'match:' .. listing, id)
end
if ARGV[4] ~= '' then
  redis.call('HINCRBY', P .. 'chains', ARGV[4], 1)
end
redis.call('HSET', key, 'config', ARGV[2], 'listings', ARGV[3], 'chain', ARGV[4], 'url', config.url, 'confirmations', config.confirmations)
if ARGV[5] ~= '' and ARGV[5] ~= redis.call('HGET', key, 'status') then
  redis.call('HSET', key, 'status', ARGV[5], 'excused', redis.call('HGET', key, 'open') or 0)
  redis.call('HDEL', key, 'reason', 'failingSince')
end
reschedule(id)
return 1
