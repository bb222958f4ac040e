-- Gives `lock` to the owner `claimant` for `term` milliseconds, unless another has it. The lock only saves work. What
-- keeps two followers from harm is stage.lua.
local lock, cursor_key = KEYS[1], KEYS[2]
local claimant, term = ARGV[1], ARGV[2]

local owner = redis.call('GET', lock)
if owner and owner ~= claimant then
  return {}
end
redis.call('SET', lock, claimant, 'PX', term)
local cursor = redis.call('HMGET', cursor_key, 'head', 'staged')
return { now(), cursor[1] or '', cursor[2] or '' }
