local orphanings = KEYS[1]
local block_hash = ARGV[1]

return tonumber(redis.call('HGET', orphanings, block_hash) or 0)
