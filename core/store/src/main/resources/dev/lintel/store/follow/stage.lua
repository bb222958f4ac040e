-- Stages `step`, whose id is `step_id`, if `cursor_key` is still at the hash `from_hash` with nothing staged.
local cursor_key = KEYS[1]
local from_hash, step_id, step = ARGV[1], ARGV[2], ARGV[3]

local cursor = redis.call('HMGET', cursor_key, 'head', 'staged')
local hash = cursor[1] and cjson.decode(cursor[1]).hash or ''
if cursor[2] or hash ~= from_hash then
  return 0
end
redis.call('HSET', cursor_key, 'stagedId', step_id, 'staged', step)
return 1
