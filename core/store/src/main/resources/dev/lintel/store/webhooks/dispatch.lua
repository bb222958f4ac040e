-- Queues the event ARGV[3] as the order ARGV[2] says (see Dispatch.java). Returns the number of deliveries made.
local order, body = cjson.decode(ARGV[2]), ARGV[3]
local event_key = P .. 'event:' .. order.id

-- Gives the subscription's confirmations if it opened a delivery. One that is open already is left as it is.
local function open(id)
  local sub = redis.call('HMGET', sub_key(id), 'status', 'confirmations')
  local key = delivery_key(id, order.id)
  if not sub[1] or sub[1] == 'disabled' or OPEN[redis.call('HGET', key, 'status')] then
    return nil
  end
  redis.call('HSET', key, 'type', order.type, 'body', body, 'attempts', 0, 'createdAt', now())
  redis.call('ZADD', P .. 'history:' .. id, next_sequence(), order.id)
  redis.call('INCRBY', P .. 'kept', redis.call('SADD', P .. 'sent:' .. order.id, id))
  if redis.call('ZCARD', P .. 'queue:' .. id) >= order.backlog then
    disable(id, 'More than ' .. order.backlog .. ' deliveries were waiting.')
  end
  return tonumber(sub[2])
end

local function enqueue(id)
  local confirmations = open(id)
  if not confirmations then
    return 0
  elseif confirmations == 0 or not order.block then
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
  local d = redis.call('HMGET', original, 'status', 'claimed')
  if not d[2] then
    if OPEN[d[1]] then
      finish(id, order.retracts, 'cancelled')
      reschedule(id)
    end
    return 0
  elseif not open(id) then
    return 0
  elseif OPEN[d[1]] then
    redis.call('HSET', delivery_key(id, order.id), 'status', 'waiting')
    redis.call('HSET', original, 'next', order.id)
  else
    activate(id, order.id)
  end
  return 1
end

-- An open delivery has its own copy of the body, and outlives its event's place in the log.
local function trim()
  while tonumber(redis.call('GET', P .. 'kept')) > order.history and redis.call('ZCARD', P .. 'log') > 1 do
    local event = redis.call('ZPOPMIN', P .. 'log')[1]
    local ids = redis.call('SMEMBERS', P .. 'sent:' .. event)
    for _, id in ipairs(ids) do
      if not OPEN[redis.call('HGET', delivery_key(id, event), 'status')] then
        forget(id, event)
      end
    end
    redis.call('DEL', P .. 'event:' .. event, P .. 'sent:' .. event)
    redis.call('DECRBY', P .. 'kept', 1 + #ids)
  end
end

local logged = redis.call('EXISTS', event_key) == 1
if (logged and not order.only) or redis.call('HEXISTS', event_key, 'retracted') == 1 then
  return 0
end

local ids, wanted = { order.only }, order.alwaysLogged
if order.retracts then
  wanted = redis.call('EXISTS', P .. 'event:' .. order.retracts) == 1
  if wanted then
    redis.call('HSET', P .. 'event:' .. order.retracts, 'retracted', 1)
  end
  ids = order.only and ids or redis.call('SMEMBERS', P .. 'sent:' .. order.retracts)
elseif not order.only then
  for i, listing in ipairs(order.listings) do
    order.listings[i] = P .. 'match:' .. listing
  end
  ids = redis.call('SUNION', unpack(order.listings))
end
if #ids == 0 and not wanted then
  return 0
end

if not logged then
  redis.call('HSET', event_key, 'body', body)
  redis.call('ZADD', P .. 'log', next_sequence(), order.id)
  redis.call('INCR', P .. 'kept')
end
local made = 0
for _, id in ipairs(ids) do
  made = made + (order.retracts and retract(id) or enqueue(id))
end
trim()
return made
