-- Notes that the page in `page_key` was found right at the block `head`, which was the applied head at the time `as_of`.
-- Nothing is noted unless the entry is still the one that was read at `read_at`. An empty `trace` leaves the stored one.
local page_key = KEYS[1]
local read_at, head, as_of, trace = ARGV[1], ARGV[2], ARGV[3], ARGV[4]

local stored = redis.call('HGET', page_key, 'entry')
if stored and cjson.decode(stored).readAt == tonumber(read_at) then
  redis.call('HSET', page_key, 'auditedHead', head, 'auditedAt', as_of)
  if trace ~= '' then
    redis.call('HSET', page_key, 'trace', trace)
  end
end
return 0
