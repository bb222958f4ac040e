-- Takes what Kafka has acknowledged out of the outbox, and gives the next of what is left. By value and not by count, since two
-- instances may have sent the same.
local outbox = KEYS[1]
local sent = ARGV

for _, item in ipairs(sent) do
  redis.call('LREM', outbox, 1, item)
end
return redis.call('LRANGE', outbox, 0, 99)
