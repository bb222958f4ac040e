-- Stores the state `state_json` as the order `order_json` says (see Jobs.java). A job that is opened comes with its
-- `transactions`. Returns 1, or 0 if another writer came first, or -1 if there is no room for the transactions, or -2 if
-- their sender or client has had its share.
local order_json, state_json = ARGV[2], ARGV[3]
local transactions = tail(ARGV, 4)

local MOST_JOBS_OF_A_SENDER, MOST_JOBS_OF_A_CLIENT = 1000, 10000
local order = cjson.decode(order_json)
local job, signed = P .. 'job:' .. order.id, P .. 'signed:' .. order.id
if tonumber(redis.call('HGET', job, 'version') or 0) ~= order.version then
  return 0
end

if #transactions > 0 and redis.call('EXISTS', signed) == 0 then
  local bytes = 0
  for _, transaction in ipairs(transactions) do
    bytes = bytes + #transaction
  end
  local used = tonumber(redis.call('GET', P .. 'bytes') or 0)
  local left = order.backlog - used - bytes
  -- Anyone can submit another's published transactions, so a sender has a share with each client.
  local sender, client = 'sender:' .. order.sender .. ':' .. order.client, 'client:' .. order.client
  -- A sender leaves as much as it holds. A client, which may relay for many, leaves an eighth.
  if (held_by(sender) > 0 and held_by(sender) + bytes > left) or held_by(sender .. ':jobs') >= MOST_JOBS_OF_A_SENDER then
    return -2
  elseif left < 0 or (used > 0 and held_by(client) + bytes > 7 * left) or held_by(client .. ':jobs') >= MOST_JOBS_OF_A_CLIENT then
    return held_by(client) > 0 and -2 or -1
  end
  charge(job, { [sender] = bytes, [client] = bytes, [sender .. ':jobs'] = 1, [client .. ':jobs'] = 1 })
  for _, transaction in ipairs(transactions) do
    redis.call('RPUSH', signed, transaction)
  end
  redis.call('INCRBY', P .. 'bytes', bytes)
  redis.call('DECRBY', P .. 'kept', redis.call('ZREM', P .. 'closed', order.id) * #transactions)
  redis.call('HSET', job, 'bytes', bytes, 'count', #transactions, 'chain', order.chain)
  local newest = redis.call('ZRANGE', P .. 'all:' .. order.chain, -1, -1, 'WITHSCORES')[2] or 0
  redis.call('ZADD', P .. 'all:' .. order.chain, 'NX', newest + 1, order.id)
end

redis.call('HSET', job, 'state', state_json, 'version', order.version + 1)
if order.nextNonce then
  redis.call('ZADD', P .. 'pending:' .. order.sender, order.nextNonce, order.id)
else
  redis.call('ZREM', P .. 'pending:' .. order.sender, order.id)
end
if order.dueIn then
  redis.call('ZADD', open_jobs, now() + order.dueIn, order.id)
  return 1
end

redis.call('ZREM', open_jobs, order.id)
redis.call('DEL', signed)
refund(job)
redis.call('DECRBY', P .. 'bytes', redis.call('HGET', job, 'bytes'))
redis.call('ZADD', P .. 'closed', now(), order.id)
local kept = redis.call('INCRBY', P .. 'kept', redis.call('HGET', job, 'count'))
while kept > order.history and redis.call('ZCARD', P .. 'closed') > 1 do
  local oldest = redis.call('ZPOPMIN', P .. 'closed')[1]
  local old = redis.call('HMGET', P .. 'job:' .. oldest, 'chain', 'count')
  redis.call('DEL', P .. 'job:' .. oldest)
  redis.call('ZREM', P .. 'all:' .. old[1], oldest)
  kept = redis.call('DECRBY', P .. 'kept', old[2])
end
return 1
