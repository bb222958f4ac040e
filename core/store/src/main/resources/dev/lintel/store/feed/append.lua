-- Appends `events`, keeping about `length` entries. `receipt` says that this batch is in. It is written last, since Redis
-- undoes nothing of a script that fails.
local receipt = KEYS[2]
local length = ARGV[1]
local events = tail(ARGV, 2)

open_feed()
if redis.call('EXISTS', receipt) == 0 then
  for _, event in ipairs(events) do
    -- The first release cannot read the reason `state`, and passes over an entry whose field has another name.
    local field = cjson.decode(event).data.reason == 'state' and 'state' or 'event'
    redis.call('XADD', feed, 'MAXLEN', '~', length, '*', field, event)
  end
  redis.call('SET', receipt, '', 'EX', 3600)
end
return 0
