-- Stores the entry ARGV[3] with the body ARGV[4] in KEYS[2], for ARGV[5] milliseconds.
-- Returns the state, or nothing if the entry is refused.
local state = load_state()
local entry = cjson.decode(ARGV[3])
local keep_for = tonumber(ARGV[5])

for _, on in ipairs(entry.dependencies) do
  open_marks(state, on.contract, keep_for)
end

-- The fence. Any wildcard that came during the fill refuses it, match or not: the next fill will get through.
local wildcards = wildcards_if_intact(state, entry)
if not wildcards or #wildcards > 0 then
  return {}
end

redis.call('HSET', KEYS[2], 'entry', ARGV[3], 'body', ARGV[4])
redis.call('PEXPIRE', KEYS[2], keep_for)
return describe(state)
