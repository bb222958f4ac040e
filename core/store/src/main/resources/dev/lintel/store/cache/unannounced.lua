-- Clears a page that has changed with no event, and puts `event` in the outbox unless that is empty. `finding_json` is
-- {readAt, epoch, tick, block}: the entry that was found wrong, and the version and block at which it was. Returns 0 if that
-- entry has gone or been cleared meanwhile, or that block been orphaned.
local page_key = KEYS[3]
local finding_json, event = ARGV[4], ARGV[5]

local MOST_ANNOUNCED, MOST_MISSED, KEPT_FOR = 10000, 10, 7 * 24 * 3600 * 1000
local state, finding = load_state(), cjson.decode(finding_json)
local stored = redis.call('HGET', page_key, 'entry')
local entry = stored and cjson.decode(stored)
if not entry or entry.readAt ~= finding.readAt or not wildcards_if_intact(state, entry)
    or finding.epoch ~= state.epoch or is_orphaned(state, finding) then
  return 0
end

clear(state)
save_state(state)
local contract = cjson.decode(clearings_json)[1].contract
if redis.call('EXISTS', marks_prefix .. contract) == 1 then
  redis.call('HSET', marks_prefix .. contract, 'unannounced', state.tick)
end
if event ~= '' then
  local announced, missed = audits_prefix .. 'announced', audits_prefix .. 'missed:' .. contract
  send_later('F', event)
  redis.call('ZADD', announced, finding.block.number, event)
  redis.call('ZREMRANGEBYRANK', announced, 0, -1 - MOST_ANNOUNCED)
  redis.call('PEXPIRE', announced, KEPT_FOR)
  redis.call('LPUSH', missed, event)
  redis.call('LTRIM', missed, 0, MOST_MISSED - 1)
  redis.call('PEXPIRE', missed, KEPT_FOR)
end
return 1
