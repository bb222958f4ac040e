-- Moves the state to `next_state` if that is the next revision, and books (`direction` is 1) or undoes (-1) the changes
-- in `changes`. Returns 0 if another writer came first.
local state_key, outbox, entries, orphanings = KEYS[1], KEYS[2], KEYS[3], KEYS[4]
local next_state, direction, changes = ARGV[1], ARGV[2], ARGV[3]

local stored = redis.call('GET', state_key)
if (stored and cjson.decode(stored).revision or 0) ~= cjson.decode(next_state).revision - 1 then
  return 0
end
redis.call('SET', state_key, next_state)

local sign = tonumber(direction)
local orphaned = {}
for _, change in ipairs(cjson.decode(changes)) do
  local changed = sign == 1 and redis.call('HSETNX', entries, change.id, change.json) or redis.call('HDEL', entries, change.id)
  if changed == 1 then
    for _, index in ipairs(change.indexes) do
      if sign == 1 then
        redis.call('ZADD', index, change.position, change.id)
      else
        redis.call('ZREM', index, change.id)
      end
    end
    for _, sum in ipairs(change.sums) do
      local total = add_decimal(redis.call('HGET', sum[1], sum[2]) or '0', sum[3], sign)
      if total == '0' then
        redis.call('HDEL', sum[1], sum[2])
      else
        redis.call('HSET', sum[1], sum[2], total)
      end
    end
    if change.announce ~= '' then
      redis.call('RPUSH', outbox, change.announce)
    end
    local block = string.match(change.id, '^[^:]+')
    if sign == -1 and not orphaned[block] then
      orphaned[block] = redis.call('HINCRBY', orphanings, block, 1)
    end
  end
end
return 1
