-- Stores `entry_json` with its `body` in `page_key`, for `keep_millis` milliseconds. `resource` is empty unless it is audited.
-- Returns the state, or nothing if the entry is refused.
local page_key = KEYS[3]
local entry_json, body, keep_millis, contract, resource = ARGV[3], ARGV[4], ARGV[5], ARGV[6], ARGV[7]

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

local is_first = redis.call('HSET', page_key, 'entry', entry_json, 'body', body) > 0
redis.call('HDEL', page_key, 'auditedHead', 'auditedAt', 'trace')
-- The block of this read is a moment old, and may be from before a change that its reader is owed. A first read is not audited.
if resource ~= '' and not is_first then
  note_use(page_key, contract, resource, now())
end
redis.call('PEXPIRE', page_key, keep_for)
return describe(state)
