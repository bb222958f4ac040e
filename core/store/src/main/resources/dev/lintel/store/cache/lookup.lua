-- KEYS[2] is the page. ARGV[3] is its contract, and ARGV[4] the digest of a body that the caller already has.
-- Returns {state, generation, whether a page is stored, {entry, body, wildcards} if it may still hold}.
local LONGER_THAN_A_FILL = 600000

local state = load_state()

-- Opened before the fill that may follow, so that the fill's tick is not below the floor.
local floor = open_marks(state, ARGV[3], LONGER_THAN_A_FILL)
local last_reorg = state.reorgs[#state.reorgs]
local generation = state.epoch .. ':' .. floor .. ':' .. (last_reorg and last_reorg.tick or 0)

local stored = redis.call('HGET', KEYS[2], 'entry')
if not stored then
  return { describe(state), generation, 0 }
end
local entry = cjson.decode(stored)
local wildcards = wildcards_if_intact(state, entry)
if not wildcards then
  return { describe(state), generation, 1 }
end
local body = entry.digest == ARGV[4] and '' or redis.call('HGET', KEYS[2], 'body')
return { describe(state), generation, 1, { stored, body, wildcards } }
