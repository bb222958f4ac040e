-- KEYS are the state, the outbox, the entries and the count of orphanings. Moves the state to ARGV[1] if that is the
-- next revision, and books (ARGV[2] is 1) or undoes (-1) the changes in ARGV[3]. Returns 0 if another writer came first.
local stored = redis.call('GET', KEYS[1])
if (stored and cjson.decode(stored).revision or 0) ~= cjson.decode(ARGV[1]).revision - 1 then
  return 0
end
redis.call('SET', KEYS[1], ARGV[1])

local sign = tonumber(ARGV[2])
local orphaned = {}
for _, change in ipairs(cjson.decode(ARGV[3])) do
  local changed = sign == 1 and redis.call('HSETNX', KEYS[3], change.id, change.json) or redis.call('HDEL', KEYS[3], change.id)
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
      redis.call('RPUSH', KEYS[2], change.announce)
    end
    local block = string.match(change.id, '^[^:]+')
    if sign == -1 and not orphaned[block] then
      orphaned[block] = redis.call('HINCRBY', KEYS[4], block, 1)
    end
  end
end
return 1
