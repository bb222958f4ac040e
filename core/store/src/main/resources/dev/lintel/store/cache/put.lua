-- Stores the entry `entry_json` with `body` in `page_key`, for `keep_millis` milliseconds. Returns the state, or nothing
-- if the entry is refused.
local page_key = KEYS[2]
local entry_json, body, keep_millis = ARGV[3], ARGV[4], ARGV[5]

local state = load_state()
local entry = cjson.decode(entry_json)
local keep_for = tonumber(keep_millis)

for _, on in ipairs(entry.dependencies) do
  open_marks(state, on.contract, keep_for)
end

-- The fence. Any wildcard that came during the fill refuses it, match or not: the next fill will get through.
local wildcards = wildcards_if_intact(state, entry)
if not wildcards or #wildcards > 0 then
  return {}
end

redis.call('HSET', page_key, 'entry', entry_json, 'body', body)
redis.call('PEXPIRE', page_key, keep_for)
return describe(state)
