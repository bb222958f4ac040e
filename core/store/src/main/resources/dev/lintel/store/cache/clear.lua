-- Writes the marks that validity.lua reads. `clearings_json` is [{contract, everything, literals, wildcards}]. Marks that
-- grow past these bounds are dropped, which clears the whole site.
local marks_prefix, clearings_json = ARGV[2], ARGV[3]

local MOST_LITERALS = 10000
local MOST_WILDCARDS = 128
local MOST_RECENT = 32

-- Following the clock keeps a tick from being used twice when Redis restarts from an older copy of its data.
local function next_tick(state)
  state.tick = math.max(state.tick + 1, now())
end

local function mark_wildcards(state, marks, patterns)
  local wild = cjson.decode(redis.call('HGET', marks, 'wild') or '{}')
  for _, pattern in ipairs(patterns) do
    wild[pattern] = state.tick
  end
  local count = 0
  for _ in pairs(wild) do
    count = count + 1
  end
  redis.call('HSET', marks, 'wild', cjson.encode(wild))
  return count
end

-- Moves to the next tick, and notes that it is for these contracts alone. A tick that was taken in any other way, as for a
-- reorg, is for all of them, so the record then begins anew.
local function tick_for(state, clearings)
  local floor, up_to, rest = string.match(state.cleared or '', '^(%d+) (%d+)(.*)$')
  if tonumber(up_to) ~= state.tick then
    floor, rest = state.tick, ''
  end
  next_tick(state)
  local entries, listed = {}, {}
  local function list(contract, tick)
    if listed[contract] then
      return
    elseif #entries == MOST_RECENT then
      floor = math.max(tonumber(floor), tonumber(tick))
    else
      listed[contract] = true
      entries[#entries + 1] = string.format(' %s:%d', contract, tick)
    end
  end
  for _, clearing in ipairs(clearings) do
    list(string.sub(clearing.contract, -8), state.tick)
  end
  for contract, tick in string.gmatch(rest, ' (%x+):(%d+)') do
    list(contract, tick)
  end
  state.cleared = string.format('%d %d', floor, state.tick) .. table.concat(entries)
end

local function clear(state)
  local clearings = cjson.decode(clearings_json)
  if #clearings > 0 then
    tick_for(state, clearings)
  end
  for _, clearing in ipairs(clearings) do
    local marks = marks_prefix .. clearing.contract
    -- With no marks there is no page to clear, and marks made later will have a floor above every fill now under way.
    if redis.call('EXISTS', marks) == 1 then
      for _, path in ipairs(clearing.literals) do
        redis.call('HSET', marks, path, state.tick)
      end
      local wildcards = #clearing.wildcards > 0 and mark_wildcards(state, marks, clearing.wildcards) or 0
      if clearing.everything or wildcards > MOST_WILDCARDS or redis.call('HLEN', marks) > MOST_LITERALS then
        redis.call('UNLINK', marks)
      end
    end
  end
end

