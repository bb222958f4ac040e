-- Hands out pages that are in use and have not been audited at the applied head: up to `most_each` from each of up to
-- `most_queues` queues, but for those in `busy_json`. Each page comes due again a second later, until it has been audited
-- after its last use. Returns {state, whether any queue was due, {{contract, resource, readAt, trace}, ...}}.
local most_queues, most_each, busy_json = ARGV[3], ARGV[4], ARGV[5]

local AGAIN_AFTER = 1000
-- An instance tells of a page's use every 2 s, and a change that was made just before may take 2 s more to be applied.
local IN_USE_FOR = 5000
local GIVE_UP_AFTER = 60000
local LOOKED_AT = 64

local state, time, busy = load_state(), now(), cjson.decode(busy_json)
local sites, due, served = audits_prefix .. 'sites', {}, 0

-- See VerifiedSource and IndexedSource.
local function is_verified(resource)
  return resource:find('^verified:') or resource:find('^index:verified:')
end

-- Says whether the page needs an audit now.
local function take(pages, key, contract)
  local stored, resource, used_at, head, audited_at, trace =
    unpack(redis.call('HMGET', key, 'entry', 'resource', 'usedAt', 'auditedHead', 'auditedAt', 'trace'))
  local entry = stored and resource and cjson.decode(stored)
  local is_current = entry and (head == state.hash or entry.block.hash == state.hash)
  local is_served = entry and entry.kind == 'UNTIL_CLEARED' and wildcards_if_intact(state, entry)
  local known_right_at = is_current and time or audited_at or 0
  -- A node could put off a verified page's audit until then. That audit clears the page if it cannot be done.
  local given_up = is_served and time - used_at > GIVE_UP_AFTER and not is_verified(resource)
  if not is_served or known_right_at - used_at > IN_USE_FOR or given_up then
    redis.call('ZREM', pages, key)
    return false
  end
  redis.call('ZADD', pages, time + AGAIN_AFTER, key)
  if not is_current then
    due[#due + 1] = { contract, resource, entry.readAt, trace or '' }
  end
  return not is_current
end

for _, queue in ipairs(redis.call('ZRANGEBYSCORE', sites, '-inf', time, 'LIMIT', 0, LOOKED_AT)) do
  if served < tonumber(most_queues) and not busy[queue] then
    served = served + 1
    local pages, taken = audits_prefix .. 'pages:' .. queue, 0
    for _, key in ipairs(redis.call('ZRANGEBYSCORE', pages, '-inf', time, 'LIMIT', 0, LOOKED_AT)) do
      if taken < tonumber(most_each) and take(pages, key, (queue:gsub('%?$', ''))) then
        taken = taken + 1
      end
    end
    local next_due = tonumber(redis.call('ZRANGE', pages, 0, 0, 'WITHSCORES')[2])
    if next_due then
      -- Behind the other queues that are due.
      redis.call('ZADD', sites, math.max(next_due, time), queue)
      redis.call('PEXPIRE', pages, AUDIT_KEYS_LAST)
      redis.call('PEXPIRE', sites, AUDIT_KEYS_LAST)
    else
      redis.call('ZREM', sites, queue)
    end
  end
end
return { describe(state), math.min(served, 1), due }
