-- Reads up to ARGV[2] entries after the cursor ARGV[1] that are at least ARGV[3] milliseconds old.
-- Returns {next cursor, expired, more, {{cursor, event}, ...}}.
local MOST_BYTES = 512 * 1024

open_feed()
local after, limit, settled = ARGV[1], tonumber(ARGV[2]), now() - ARGV[3]

local function first_entry()
  return redis.call('XRANGE', KEYS[1], '-', '+', 'COUNT', 1)[1]
end

local function present()
  return (redis.call('XREVRANGE', KEYS[1], settled, '-', 'COUNT', 1)[1] or first_entry())[1]
end

if after == 'newest' then
  return { present(), 0, 0, {} }
end

local from = '(' .. after
if after == 'oldest' then
  after, from = first_entry()[1], '-'
elseif #redis.call('XRANGE', KEYS[1], after, after) == 0 then
  return { present(), 1, 0, {} }
end

-- A few at a time, so that a run of large events ends the slice early and does not hold Redis up.
local items, bytes = {}, 0
while #items < limit and bytes < MOST_BYTES do
  local entries = redis.call('XRANGE', KEYS[1], from, settled, 'COUNT', math.min(8, limit - #items))
  if #entries == 0 then
    return { after, 0, 0, items }
  end
  for _, entry in ipairs(entries) do
    after, from = entry[1], '(' .. entry[1]
    if entry[2][1] == 'event' then
      items[#items + 1] = { entry[1], entry[2][2] }
      bytes = bytes + #entry[2][2]
    end
  end
end
return { after, 0, 1, items }
