-- Ends the holds in `names`, at `height`, if `is_canonical` says that their block is canonical. If it is not, a
-- retraction normally cancels them. The node may be on a fork of its own, so they wait a day for that.
local chain_and_kind, is_canonical, names, height = ARGV[2], ARGV[3], ARGV[4], ARGV[5]

local LONGEST_DOUBT_MS = 86400000
local held = P .. 'held:' .. chain_and_kind
for _, name in ipairs(cjson.decode(names)) do
  local id, event = string.match(name, '^%S+ %S+ (%S+) (.+)$')
  local status, created = unpack(redis.call('HMGET', delivery_key(id, event), 'status', 'createdAt'))
  redis.call('ZREM', held, name)
  if status == 'held' then
    if is_canonical == 'true' then
      activate(id, event)
    elseif now() - created < LONGEST_DOUBT_MS then
      redis.call('ZADD', held, height + 1, name)
    else
      finish(id, event, 'cancelled')
    end
  end
end
return 0
