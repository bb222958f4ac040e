-- Stores the subscription ARGV[2], with the listings ARGV[3] and the chain ARGV[4]. ARGV[5] is a new status, or empty.
-- With a secret in ARGV[6] it is a new one, which its owner may have within the quota ARGV[7] (see Quota.java). Returns 1,
-- or 0 if it is gone, or the number of a refusal.
local OWNER_HAS_MOST, NO_ROOM, NO_ROOM_UNPROVEN = -1, -2, -3
local config = cjson.decode(ARGV[2])
local id, key = config.id, sub_key(config.id)

if ARGV[6] ~= '' then
  if config.owner then
    local quota, owned = cjson.decode(ARGV[7]), redis.call('ZCARD', P .. 'subs:' .. config.owner)
    local client, unproven_client = 'client:' .. quota.client, 'unproven:' .. quota.client

    -- One client takes half of a pool at most. Once the part `open` is taken, the rest is for owners that have none.
    local function has_room(size, open, taken, by_client)
      return taken < size and by_client < size / 2 and (owned == 0 or taken < size * open)
    end

    if owned >= quota.each then
      return OWNER_HAS_MOST
    elseif not has_room(quota.all, 3 / 4, tonumber(redis.call('GET', P .. 'owned') or 0), held_by(client)) then
      return NO_ROOM
    elseif quota.proven then
      charge(key, { [client] = 1 })
    elseif has_room(quota.all / 2, 1 / 4, held_by('unproven'), held_by(unproven_client)) then
      charge(key, { [client] = 1, unproven = 1, [unproven_client] = 1 })
    else
      return NO_ROOM_UNPROVEN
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
