-- Reads up to `most` entries after `cursor` that are at least `least_age` milliseconds old. Returns {next cursor,
-- expired, more, {{cursor, event}, ...}}.
local cursor, most, least_age = ARGV[1], ARGV[2], ARGV[3]

local MOST_BYTES = 512 * 1024

open_feed()
local after, limit, settled = cursor, tonumber(most), now() - least_age

local function first_entry()
  return redis.call('XRANGE', feed, '-', '+', 'COUNT', 1)[1]
end

local function present()
  return (redis.call('XREVRANGE', feed, settled, '-', 'COUNT', 1)[1] or first_entry())[1]
end

if after == 'newest' then
  return { present(), 0, 0, {} }
end

local from = '(' .. after
if after == 'oldest' then
  after, from = first_entry()[1], '-'
elseif #redis.call('XRANGE', feed, after, after) == 0 then
  return { present(), 1, 0, {} }
end

-- A few at a time, so that a run of large events ends the slice early and does not hold Redis up.
local items, bytes = {}, 0
while #items < limit and bytes < MOST_BYTES do
  local entries = redis.call('XRANGE', feed, from, settled, 'COUNT', math.min(8, limit - #items))
  if #entries == 0 then
    return { after, 0, 0, items }
  end
  for _, entry in ipairs(entries) do
    after, from = entry[1], '(' .. entry[1]
    if entry[2][1] == 'event' or entry[2][1] == 'state' then
      items[#items + 1] = { entry[1], entry[2][2] }
      bytes = bytes + #entry[2][2]
    end
  end
end
return { after, 0, 1, items }
