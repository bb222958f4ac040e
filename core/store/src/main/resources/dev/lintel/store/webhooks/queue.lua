-- The keys, each after the prefix `P`:
--   sub:ID             a subscription: config, listings, chain, url, confirmations, status, reason, its secrets,
--                      failingSince, lockedUntil, how many deliveries are open, and how many of those are `excused` from
--                      the backlog
--   subs:all|OWNER     their ids, in order
--   owned              how many have an owner
--   shares             how many of those each client made, and how many are of unproven owners (see shares.lua)
--   match:LISTING      the subscriptions with one type and set of filters
--   chains             how many subscriptions name each chain, and under `any` how many want royalties from them all
--   delivery:ID:EVENT  status, type, attempts, answers, createdAt; claimed once it has been handed out; the body while it
--                      is open or has failed; and `next`, a retraction that waits for it
--   history:ID         a subscription's deliveries, in order
--   failed:ID          those that can be replayed though their event has left the log
--   tests:ID           its last few tests
--   queue:ID           its pending ones, by the time at which they are due
--   due                the subscriptions that have some, by the earliest such time (`due_subs`)
--   held:CHAIN:KIND    deliveries that wait for confirmations or finality, by the height that ends the wait
--   log, event:EVENT   past events, for replay, each with its body, its weight, and whether it was retracted
--   sent:EVENT         who has a delivery of it, and so is owed its retraction. It outlives the event by a day
--   kept               the weight of the events in the log, and the number of their deliveries
--   sequence           the last number given out, which orders the log, the histories and the queues
local due_subs = KEYS[1]
local P = ARGV[1]

local OPEN = { held = true, waiting = true, pending = true }
local MOST_FAILED = 50000

local function sub_key(id)
  return P .. 'sub:' .. id
end

local function delivery_key(id, event)
  return P .. 'delivery:' .. id .. ':' .. event
end

local function describe(id)
  local sub = redis.call('HMGET', sub_key(id), 'config', 'status', 'reason')
  return sub[1] and { sub[1], sub[2], sub[3] or '' } or {}
end

local function reschedule(id)
  local sub = redis.call('HMGET', sub_key(id), 'status', 'lockedUntil')
  local first = redis.call('ZRANGE', P .. 'queue:' .. id, 0, 0, 'WITHSCORES')
  if sub[1] == 'active' and first[1] then
    redis.call('ZADD', due_subs, math.max(tonumber(first[2]), tonumber(sub[2] or 0)), id)
  else
    redis.call('ZREM', due_subs, id)
  end
end

local function disable(id, reason)
  redis.call('HSET', sub_key(id), 'status', 'disabled', 'reason', reason)
end

-- Strictly rising, in microseconds, so that it can be both a time and a cursor.
local function next_sequence()
  local sequence = math.max(tonumber(redis.call('GET', P .. 'sequence') or 0) + 1, now() * 1000)
  redis.call('SET', P .. 'sequence', sequence)
  return sequence
end

local function activate(id, event)
  redis.call('HSET', delivery_key(id, event), 'status', 'pending')
  redis.call('ZADD', P .. 'queue:' .. id, next_sequence() / 1000, event)
  reschedule(id)
end

local function forget(id, event)
  redis.call('DEL', delivery_key(id, event))
  redis.call('ZREM', P .. 'history:' .. id, event)
  redis.call('ZREM', P .. 'failed:' .. id, event)
end

-- Closes a delivery, which lets the retraction that was waiting for it go.
local function finish(id, event, status)
  local key, failed = delivery_key(id, event), P .. 'failed:' .. id
  local waiting, kind = unpack(redis.call('HMGET', key, 'next', 'type'))
  redis.call('ZREM', P .. 'queue:' .. id, event)
  redis.call('HSET', key, 'status', status)
  redis.call('HDEL', key, 'next')
  if redis.call('HINCRBY', sub_key(id), 'open', -1) == 0 then
    redis.call('HDEL', sub_key(id), 'excused')
  end
  if waiting then
    activate(id, waiting)
  end
  if kind == 'webhook.test' then
    return
  elseif status == 'failed' and not waiting then
    redis.call('ZADD', failed, redis.call('ZSCORE', P .. 'history:' .. id, event), event)
    if redis.call('ZCARD', failed) > MOST_FAILED then
      forget(id, redis.call('ZRANGE', failed, 0, 0)[1])
    end
  elseif redis.call('EXISTS', P .. 'event:' .. event) == 1 then
    redis.call('HDEL', key, 'body')
  else
    forget(id, event)
  end
end

-- Takes a subscription out of everything that finds it by its filters.
local function unlist(id)
  local sub = redis.call('HMGET', sub_key(id), 'listings', 'chain')
  for _, listing in ipairs(cjson.decode(sub[1] or '[]')) do
    redis.call('SREM', P .. 'match:' .. listing, id)
  end
  if sub[2] and sub[2] ~= '' and redis.call('HINCRBY', P .. 'chains', sub[2], -1) == 0 then
    redis.call('HDEL', P .. 'chains', sub[2])
  end
end

