-- The chains that were read (`read_chains`) and kept (`kept_chains`) within `wanted_window` milliseconds, and those read
-- within `read_window`.
local read_chains, kept_chains = KEYS[1], KEYS[2]
local wanted_window, read_window = ARGV[1], ARGV[2]

local function within(key, window)
  return redis.call('ZRANGEBYSCORE', key, now() - window, '+inf')
end
return { within(read_chains, wanted_window), within(kept_chains, wanted_window), within(read_chains, read_window) }
