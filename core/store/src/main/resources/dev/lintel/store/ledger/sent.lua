-- By value and not by count, since two instances may have sent the same events.
for _, event in ipairs(ARGV) do
  redis.call('LREM', KEYS[1], 1, event)
end
return 0
