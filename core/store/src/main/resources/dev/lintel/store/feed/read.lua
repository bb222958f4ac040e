-- Reads up to ARGV[2] entries after the cursor ARGV[1] that are at least ARGV[3] milliseconds old.
-- Returns {next cursor, expired, more, {{cursor, event}, ...}}.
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

local entries
if after == 'oldest' then
  after = first_entry()[1]
  entries = redis.call('XRANGE', KEYS[1], '-', settled, 'COUNT', limit)
elseif #redis.call('XRANGE', KEYS[1], after, after) == 0 then
  return { present(), 1, 0, {} }
else
  entries = redis.call('XRANGE', KEYS[1], '(' .. after, settled, 'COUNT', limit)
end

local items = {}
for _, entry in ipairs(entries) do
  after = entry[1]
  if entry[2][1] == 'event' then
    items[#items + 1] = { entry[1], entry[2][2] }
  end
end
return { after, 0, #entries == limit and 1 or 0, items }
