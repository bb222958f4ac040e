local lock = KEYS[1]
local claimant = ARGV[1]

if redis.call('GET', lock) == claimant then
  redis.call('DEL', lock)
end
return 0
