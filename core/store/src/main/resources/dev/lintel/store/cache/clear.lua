-- Writes the marks that validity.lua reads. ARGV[3] is JSON: [{contract, everything, literals, wildcards}].
-- Marks that grow past these bounds are dropped, which clears the whole site.
local MOST_LITERALS = 10000
local MOST_WILDCARDS = 128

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

local function clear(state)
  local clearings = cjson.decode(ARGV[3])
  if #clearings > 0 then
    next_tick(state)
  end
  for _, clearing in ipairs(clearings) do
    local marks = ARGV[2] .. clearing.contract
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

