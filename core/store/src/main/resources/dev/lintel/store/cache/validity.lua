-- Whether a page still holds. Nothing is deleted when a path is cleared. Instead each contract has a hash of marks,
-- named `marks_prefix` .. address, and a page holds if no mark on what it depends on is newer than the page:
--   floor   the tick at which this hash was made. It knows nothing of earlier times, so it vouches for no older page.
--           That is why losing it, to eviction or on purpose, clears the site and can never revive a page.
--   /path   the tick at which that path was last cleared
--   unannounced   the tick of the last change that no event announced. The resolve mode may be what changed
--   wild    JSON: the same for each pattern that has a wildcard
local marks_prefix = ARGV[2]

-- Makes sure that a contract has marks, for at least so many milliseconds. Gives their floor.
local function open_marks(state, contract, keep_for)
  local marks = marks_prefix .. contract
  redis.call('HSETNX', marks, 'floor', state.tick)
  if redis.call('PTTL', marks) < keep_for then
    redis.call('PEXPIRE', marks, 2 * keep_for)
  end
  return redis.call('HGET', marks, 'floor')
end

local function is_orphaned(state, entry)
  for _, reorg in ipairs(state.reorgs) do
    if reorg.tick > entry.tick and entry.block.number > reorg.base then
      return true
    end
  end
  return false
end

local function is_newer(mark, entry)
  return mark and tonumber(mark) > entry.tick
end

-- Gives nil if the entry was cleared. Otherwise gives {contract, pattern} for each wildcard that is newer than it.
local function wildcards_if_intact(state, entry)
  if entry.kind == 'FOREVER' then
    return {}
  end
  if entry.epoch ~= state.epoch or is_orphaned(state, entry) then
    return nil
  end
  local wildcards, listed = {}, {}
  for _, on in ipairs(entry.dependencies) do
    local without_query = string.match(on.path, '^[^?]*')
    local marks = redis.call('HMGET', marks_prefix .. on.contract, 'floor', on.path, without_query, 'wild')
    if not marks[1] or is_newer(marks[1], entry) then
      return nil
    end
    if is_newer(marks[2], entry) or is_newer(marks[3], entry) then
      return nil
    end
    if marks[4] and not listed[on.contract] then
      listed[on.contract] = true
      for pattern, tick in pairs(cjson.decode(marks[4])) do
        if is_newer(tick, entry) then
          wildcards[#wildcards + 1] = { on.contract, pattern }
        end
      end
    end
  end
  return wildcards
end

