-- Ends the holds named in ARGV[4]. ARGV[3] says whether their block is canonical.
for _, name in ipairs(cjson.decode(ARGV[4])) do
  local id, event = string.match(name, '^%S+ %S+ (%S+) (.+)$')
  redis.call('ZREM', P .. 'held:' .. ARGV[2], name)
  if redis.call('HGET', delivery_key(id, event), 'status') == 'held' then
    if ARGV[3] == 'true' then
      activate(id, event)
    else
      finish(id, event, 'cancelled')
    end
  end
end
return 0
