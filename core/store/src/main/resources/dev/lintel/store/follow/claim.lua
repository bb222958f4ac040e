-- Gives the lock KEYS[1] to the owner ARGV[1] for ARGV[2] milliseconds, unless another has it.
-- The lock only saves work. What keeps two followers from harm is stage.lua.
local owner = redis.call('GET', KEYS[1])
if owner and owner ~= ARGV[1] then
  return {}
end
redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
local cursor = redis.call('HMGET', KEYS[2], 'head', 'staged')
return { now(), cursor[1] or '', cursor[2] or '' }
