-- Stores the subscription `config_json`, with `listings` and `chain`. `new_status` is a new status, or empty. With a
-- `secret` it is a new one, which its owner may have within the quota `quota_json` (see Quota.java). Returns 1, or 0 if
-- it is gone, or the number of a refusal.
local config_json, listings, chain, new_status, secret, quota_json = ARGV[2], ARGV[3], ARGV[4], ARGV[5], ARGV[6], ARGV[7]

local OWNER_HAS_MOST, NO_ROOM, NO_ROOM_UNPROVEN = -1, -2, -3
local config = cjson.decode(config_json)
local id, key = config.id, sub_key(config.id)

if secret ~= '' then
  if config.owner then
    local quota, owned = cjson.decode(quota_json), redis.call('ZCARD', P .. 'subs:' .. config.owner)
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
  redis.call('HSET', key, 'secret', secret)
elseif redis.call('EXISTS', key) == 0 then
  return 0
end

unlist(id)
for _, listing in ipairs(cjson.decode(listings)) do
  redis.call('SADD', P .. 'match:' .. listing, id)
end
if chain ~= '' then
  redis.call('HINCRBY', P .. 'chains', chain, 1)
end
redis.call('HSET', key, 'config', config_json, 'listings', listings, 'chain', chain, 'url', config.url, 'confirmations', config.confirmations)
if new_status ~= '' and new_status ~= redis.call('HGET', key, 'status') then
  redis.call('HSET', key, 'status', new_status, 'excused', redis.call('HGET', key, 'open') or 0)
  redis.call('HDEL', key, 'reason', 'failingSince')
end
reschedule(id)
return 1
