-- Ends the holds named in ARGV[4], at the height ARGV[5], if ARGV[3] says that their block is canonical. If it is not, a
-- retraction normally cancels them. The node may be on a fork of its own, so they wait a day for that.
local LONGEST_DOUBT_MS = 86400000
local held = P .. 'held:' .. ARGV[2]
for _, name in ipairs(cjson.decode(ARGV[4])) do
  local id, event = string.match(name, '^%S+ %S+ (%S+) (.+)$')
  local status, created = unpack(redis.call('HMGET', delivery_key(id, event), 'status', 'createdAt'))
  redis.call('ZREM', held, name)
  if status == 'held' then
    if ARGV[3] == 'true' then
      activate(id, event)
    elseif now() - created < LONGEST_DOUBT_MS then
      redis.call('ZADD', held, ARGV[5] + 1, name)
    else
      finish(id, event, 'cancelled')
    end
  end
end
return 0
