-- KEYS[1] is the feed. It has a TTL so that it can be evicted: its readers are then told that their cursors expired.
local KEEP_FOR = 7 * 24 * 3600 * 1000

-- A new feed begins with an entry that is no event, so that there is always a cursor to give out.
local function open_feed()
  if redis.call('EXISTS', KEYS[1]) == 0 then
    redis.call('XADD', KEYS[1], '*', 'start', '')
  end
  if redis.call('PTTL', KEYS[1]) < KEEP_FOR / 2 then
    redis.call('PEXPIRE', KEYS[1], KEEP_FOR)
  end
end

