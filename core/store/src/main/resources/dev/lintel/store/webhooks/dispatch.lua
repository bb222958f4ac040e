-- Queues the event `body` as the order `order_json` says (see Dispatch.java). Returns the number of deliveries made, or
-- -1 if an event with the same id and another body is in the log.
local order_json, body = ARGV[2], ARGV[3]

local TESTS_KEPT, SENT_KEPT_SECONDS, BYTES_FOR_A_PLACE = 10, 86400, 2048
local order = cjson.decode(order_json)
local event_key = P .. 'event:' .. order.id
local logged = redis.call('HMGET', event_key, 'body', 'retracted')

-- Gives the subscription's confirmations if it opened a delivery. One that is open already is left as it is.
local function open(id)
  local sub = redis.call('HMGET', sub_key(id), 'status', 'confirmations', 'excused')
  local key = delivery_key(id, order.id)
  if not sub[1] or (sub[1] == 'disabled' and not order.retracts) or OPEN[redis.call('HGET', key, 'status')] then
    return nil
  end
  redis.call('HSET', key, 'type', order.type, 'body', body, 'attempts', 0, 'createdAt', now())
  redis.call('ZADD', P .. 'history:' .. id, next_sequence(), order.id)
  if logged[1] then
    redis.call('INCRBY', P .. 'kept', redis.call('SADD', P .. 'sent:' .. order.id, id))
  elseif not order.only then
    redis.call('SADD', P .. 'sent:' .. order.id, id)
  end
  local waiting = redis.call('HINCRBY', sub_key(id), 'open', 1)
  if order.only then
    redis.call('ZREM', P .. 'failed:' .. id, order.id)
    redis.call('HSET', sub_key(id), 'excused', math.min(waiting, (sub[3] or 0) + 1))
  elseif waiting >= order.backlog + (sub[3] or 0) then
    disable(id, order.backlog .. ' deliveries were waiting.')
  end
  return tonumber(sub[2])
end

local function keep_test(id)
  if redis.call('RPUSH', P .. 'tests:' .. id, order.id) > TESTS_KEPT then
    local oldest = redis.call('LPOP', P .. 'tests:' .. id)
    if OPEN[redis.call('HGET', delivery_key(id, oldest), 'status')] then
      finish(id, oldest, 'cancelled')
    end
    forget(id, oldest)
  end
end

local function enqueue(id)
  local confirmations = open(id)
  if not confirmations then
    return 0
  elseif order.type == 'webhook.test' then
    keep_test(id)
  end
  if confirmations == 0 or not order.block then
    activate(id, order.id)
  else
    local held = P .. 'held:' .. order.chain .. (confirmations < 0 and ':finalized' or ':confirmed')
    local name = table.concat({ order.block.number, order.block.hash, id, order.id }, ' ')
    redis.call('HSET', delivery_key(id, order.id), 'status', 'held')
    redis.call('ZADD', held, order.block.number + math.max(confirmations, 0), name)
  end
  return 1
end

-- An event that never left is simply cancelled. Otherwise the retraction goes, but only once the event is done with.
local function retract(id)
  local original = delivery_key(id, order.retracts)
  local status, claimed = unpack(redis.call('HMGET', original, 'status', 'claimed'))
  if status and not claimed then
    redis.call('SREM', P .. 'sent:' .. order.retracts, id)
    redis.call('DECRBY', P .. 'kept', redis.call('EXISTS', P .. 'event:' .. order.retracts))
    if OPEN[status] then
      finish(id, order.retracts, 'cancelled')
      reschedule(id)
    end
    return 0
  elseif not open(id) then
    return 0
  elseif OPEN[status] then
    redis.call('HSET', delivery_key(id, order.id), 'status', 'waiting')
    redis.call('HSET', original, 'next', order.id)
    return 1
  end
  if redis.call('ZREM', P .. 'failed:' .. id, order.retracts) == 1 and redis.call('EXISTS', P .. 'event:' .. order.retracts) == 0 then
    forget(id, order.retracts)
  end
  activate(id, order.id)
  return 1
end

-- A delivery that is open or has failed has its own copy of the body, and outlives its event's place in the log.
local function trim()
  while tonumber(redis.call('GET', P .. 'kept')) > order.history and redis.call('ZCARD', P .. 'log') > 1 do
    local event = redis.call('ZPOPMIN', P .. 'log')[1]
    local ids = redis.call('SMEMBERS', P .. 'sent:' .. event)
    for _, id in ipairs(ids) do
      local status = redis.call('HGET', delivery_key(id, event), 'status')
      if not OPEN[status] and not redis.call('ZSCORE', P .. 'failed:' .. id, event) then
        forget(id, event)
      end
    end
    local weight = redis.call('HGET', P .. 'event:' .. event, 'weight') or 1
    redis.call('DEL', P .. 'event:' .. event)
    redis.call('EXPIRE', P .. 'sent:' .. event, SENT_KEPT_SECONDS)
    redis.call('DECRBY', P .. 'kept', weight + #ids)
  end
end

local function owed(id)
  return redis.call('SISMEMBER', P .. 'sent:' .. order.retracts, id) == 1 or redis.call('ZSCORE', P .. 'failed:' .. id, order.id)
end

if order.only then
  if order.retracts then
    return owed(order.only) and retract(order.only) or 0
  end
  return logged[2] and 0 or enqueue(order.only)
elseif logged[1] then
  return logged[1] == body and 0 or -1
end

local ids, wanted
if order.retracts then
  wanted = redis.call('EXISTS', P .. 'event:' .. order.retracts) == 1
  if wanted then
    redis.call('HSET', P .. 'event:' .. order.retracts, 'retracted', 1)
  end
  ids = redis.call('SMEMBERS', P .. 'sent:' .. order.retracts)
else
  for i, listing in ipairs(order.listings) do
    order.listings[i] = P .. 'match:' .. listing
  end
  ids, wanted = redis.call('SUNION', unpack(order.listings)), order.alwaysLogged
end
if #ids == 0 and not wanted then
  return 0
end

redis.call('PERSIST', P .. 'sent:' .. order.id)
local made = 0
for _, id in ipairs(ids) do
  made = made + (order.retracts and retract(id) or enqueue(id))
end
-- Logged last, so that an event on which this script failed is not taken for a repeat when it is sent again.
redis.call('ZADD', P .. 'log', next_sequence(), order.id)
local weight = 1 + math.floor(#body / BYTES_FOR_A_PLACE)
redis.call('HSET', event_key, 'body', body, 'weight', weight)
redis.call('INCRBY', P .. 'kept', weight + redis.call('SCARD', P .. 'sent:' .. order.id))
trim()
return made
