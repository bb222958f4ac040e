-- `feed` has a TTL so that it can be evicted: its readers are then told that their cursors expired.
local feed = KEYS[1]

local KEEP_FOR = 7 * 24 * 3600 * 1000

-- A new feed begins with an entry that is no event, so that there is always a cursor to give out.
local function open_feed()
  if redis.call('EXISTS', feed) == 0 then
    redis.call('XADD', feed, '*', 'start', '')
  end
  if redis.call('PTTL', feed) < KEEP_FOR / 2 then
    redis.call('PEXPIRE', feed, KEEP_FOR)
  end
end

