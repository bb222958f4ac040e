-- What each party holds of a budget is in the hash `shares`, after `shares_prefix`. The hash of whatever holds it has the
-- amounts in its field `charged`, so one that was stored without that field gives nothing back.
local shares_prefix = ARGV[1]

local SHARES = shares_prefix .. 'shares'

local function held_by(party)
  return tonumber(redis.call('HGET', SHARES, party) or 0)
end

local function charge(holder, amounts)
  for party, amount in pairs(amounts) do
    redis.call('HINCRBY', SHARES, party, amount)
  end
  redis.call('HSET', holder, 'charged', cjson.encode(amounts))
end

local function refund(holder)
  for party, amount in pairs(cjson.decode(redis.call('HGET', holder, 'charged') or '{}')) do
    if redis.call('HINCRBY', SHARES, party, -amount) <= 0 then
      redis.call('HDEL', SHARES, party)
    end
  end
  redis.call('HDEL', holder, 'charged')
end

