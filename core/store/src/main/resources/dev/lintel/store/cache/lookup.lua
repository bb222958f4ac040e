-- Looks up the pages KEYS[2] onwards. The reply has room for ARGV[3] bytes of bodies. Two arguments follow for each
-- page: its contract, and the digest of a body that the caller already has.
-- Returns {state, one result for each page}. A result is {generation, outcome, ...}:
--   'none'                          nothing is stored
--   'cleared'                       what is stored no longer holds
--   'no-room', size                 the body did not fit
--   'found', entry, body, wildcards it may still hold
local LONGER_THAN_A_FILL = 600000
local state = load_state()
local room = tonumber(ARGV[3])
local last_reorg = state.reorgs[#state.reorgs]
local generations = {}

local function generation_of(contract)
  if not generations[contract] then
    -- Opened before the fill that may follow, so that the fill's tick is not below the floor.
    local floor = open_marks(state, contract, LONGER_THAN_A_FILL)
    generations[contract] = state.epoch .. ':' .. floor .. ':' .. (last_reorg and last_reorg.tick or 0)
  end
  return generations[contract]
end

local function look_up(key, contract, held_digest)
  local generation = generation_of(contract)
  local stored = redis.call('HGET', key, 'entry')
  if not stored then
    return { generation, 'none' }
  end
  local entry = cjson.decode(stored)
  local wildcards = wildcards_if_intact(state, entry)
  if not wildcards then
    return { generation, 'cleared' }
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
for i = 2, #KEYS do
  reply[i] = look_up(KEYS[i], ARGV[2 * i], ARGV[2 * i + 1])
end
return reply
