-- By value and not by count, since two instances may have sent the same events.
local outbox = KEYS[1]
local events = ARGV

for _, event in ipairs(events) do
  redis.call('LREM', outbox, 1, event)
end
return 0
