-- Records `results` of the subscription `id`, and unlocks it. `may_fail_for` is for how long it may fail.
local id, results, may_fail_for = ARGV[2], ARGV[3], ARGV[4]

local MOST_ANSWER_TEXT = 4096
local time = now()
local key = sub_key(id)
if redis.call('EXISTS', key) == 0 then
  return 0
end

local any_delivered = false
for _, result in ipairs(cjson.decode(results)) do
  local delivery = delivery_key(id, result.eventId)
  local d = redis.call('HMGET', delivery, 'status', 'answers')
  any_delivered = any_delivered or result.outcome == 'DELIVERED'
  if d[1] == 'pending' then
    local answers = (d[2] or '') .. result.answer .. '\n'
    while #answers > MOST_ANSWER_TEXT do
      answers = string.match(answers, '^[^\n]*\n(.*)$')
    end
    redis.call('HSET', delivery, 'answers', answers)
    redis.call('HINCRBY', delivery, 'attempts', 1)
    if result.outcome == 'RETRY' then
      redis.call('ZADD', P .. 'queue:' .. id, time + result.retryInMillis, result.eventId)
    else
      finish(id, result.eventId, result.outcome == 'DELIVERED' and 'delivered' or 'failed')
    end
  end
  if result.outcome == 'GONE' then
    disable(id, 'The receiver answered 410.')
  end
end

if any_delivered then
  redis.call('HDEL', key, 'failingSince')
elseif redis.call('HSETNX', key, 'failingSince', time) == 0 and time - redis.call('HGET', key, 'failingSince') >= tonumber(may_fail_for) then
  disable(id, 'Every delivery has failed for too long.')
end
redis.call('HDEL', key, 'lockedUntil')
reschedule(id)
return 0
