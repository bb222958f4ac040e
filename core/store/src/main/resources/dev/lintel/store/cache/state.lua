-- The state of a chain, as JSON in `state_key`. `new_epoch` is a random name for a new epoch, should one be needed.
--   epoch, tick   the version: see Version.java
--   number, hash  the applied head; the hash is empty until the follower has been heard from
--   lease         when the follower last saw that it was level with the node, or 0
--   seen          the time of the newest move applied
--   began         the time of the move that began the epoch
--   reorgs        {tick, base} for past reorgs, oldest first
--   cleared       which contracts the last ticks were for: see RecentClearings.java
local state_key = KEYS[1]
local new_epoch = ARGV[1]

local function new_state()
  return { epoch = new_epoch, tick = now(), number = 0, hash = '', lease = 0, seen = 0, began = 0, reorgs = {} }
end

local function save_state(state)
  redis.call('SET', state_key, cjson.encode(state))
end

-- A state that was lost is replaced by one in a new epoch, so no page outlives it.
local function load_state()
  local stored = redis.call('GET', state_key)
  if stored then
    return cjson.decode(stored)
  end
  local state = new_state()
  save_state(state)
  return state
end

local function describe(state)
  return { now(), state.epoch, state.tick, state.number, state.hash, state.lease, state.cleared or '' }
end

