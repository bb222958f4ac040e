-- Gives the fingerprint in `key`, after storing `found` there if that is not empty.
local key = KEYS[1]
local found = ARGV[1]

local KEPT_FOR = 120000
if found ~= '' then
  redis.call('SET', key, found, 'PX', KEPT_FOR)
end
return redis.call('GET', key) or ''
