-- Looks up `page_keys`. The reply has room for `room_in_reply` bytes of bodies. `details` has three values for each page:
-- its contract, the digest of a body that the caller already has, and its resource if it is about to be served
-- and may need an audit. Returns {state, one result for each page}. A result
-- is {generation, outcome, ...}:
--   'none'                          nothing is stored
--   'cleared'                       what is stored no longer holds
--   'no-room', size                 the body did not fit
--   'found', entry, body, wildcards it may still hold
local room_in_reply = ARGV[3]
local page_keys, details = tail(KEYS, 3), tail(ARGV, 4)

local LONGER_THAN_A_FILL = 600000
local state = load_state()
local NOTE_USE_AFTER = 500
local time = now()
local room = tonumber(room_in_reply)
local last_reorg = state.reorgs[#state.reorgs]
local generations = {}

local function generation_of(contract)
  if not generations[contract] then
    -- Opened before the fill that may follow, so that the fill's tick is not below the floor.
    local floor = open_marks(state, contract, LONGER_THAN_A_FILL)
    local unannounced = redis.call('HGET', marks_prefix .. contract, 'unannounced') or 0
    generations[contract] = table.concat({ state.epoch, floor, last_reorg and last_reorg.tick or 0, unannounced }, ':')
  end
  return generations[contract]
end

local function look_up(key, contract, held_digest, resource)
  local generation = generation_of(contract)
  local stored, used_at = unpack(redis.call('HMGET', key, 'entry', 'usedAt'))
  if not stored then
    return { generation, 'none' }
  end
  local entry = cjson.decode(stored)
  local wildcards = wildcards_if_intact(state, entry)
  if not wildcards then
    return { generation, 'cleared' }
  end
  if resource ~= '' and entry.kind == 'UNTIL_CLEARED' and math.abs(time - (used_at or 0)) >= NOTE_USE_AFTER then
    note_use(key, contract, resource, time)
  end
  if entry.digest == held_digest then
    return { generation, 'found', stored, '', wildcards }
  end
  local size = redis.call('HSTRLEN', key, 'body')
  if size > room then
    return { generation, 'no-room', size }
  end
  room = room - size
  return { generation, 'found', stored, redis.call('HGET', key, 'body'), wildcards }
end

local reply = { describe(state) }
for i, key in ipairs(page_keys) do
  reply[i + 1] = look_up(key, details[3 * i - 2], details[3 * i - 1], details[3 * i])
end
return reply
