-- Stages the step ARGV[3], whose id is ARGV[2], if the cursor KEYS[1] is still at the hash ARGV[1] with nothing staged.
local cursor = redis.call('HMGET', KEYS[1], 'head', 'staged')
local hash = cursor[1] and cjson.decode(cursor[1]).hash or ''
if cursor[2] or hash ~= ARGV[1] then
  return 0
end
redis.call('HSET', KEYS[1], 'stagedId', ARGV[2], 'staged', ARGV[3])
return 1
