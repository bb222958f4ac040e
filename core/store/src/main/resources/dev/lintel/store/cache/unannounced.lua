-- Clears a page that has changed with no event, and puts `event` in the outbox unless that is empty. `finding_json` is
-- {readAt, epoch, tick, block}: the entry that was found wrong, and the version and block at which it was. Returns 0 if that
-- entry has gone or been cleared meanwhile, or that block been orphaned. Returns 2, and does nothing, if the site has had its
-- share of events for single pages at that block: these cost no gas, so one event must then stand for the whole site.
local page_key = KEYS[3]
local finding_json, event = ARGV[4], ARGV[5]

local MOST_ANNOUNCED, MOST_MISSED, KEPT_FOR = 10000, 10, 7 * 24 * 3600 * 1000
local MOST_FOR_A_BLOCK, COUNTED_FOR = 32, 60000
local state, finding = load_state(), cjson.decode(finding_json)
local stored = redis.call('HGET', page_key, 'entry')
local entry = stored and cjson.decode(stored)
if not entry or entry.readAt ~= finding.readAt or not wildcards_if_intact(state, entry)
    or finding.epoch ~= state.epoch or is_orphaned(state, finding) then
  return 0
end

local contract = cjson.decode(clearings_json)[1].contract
if event ~= '' and cjson.decode(event).data.paths[1] ~= '*' then
  local found = audits_prefix .. 'found:' .. contract
  local block, count = unpack(redis.call('HMGET', found, 'block', 'count'))
  count = block == finding.block.hash and count + 1 or 1
  if count > MOST_FOR_A_BLOCK then
    return 2
  end
  redis.call('HSET', found, 'block', finding.block.hash, 'count', count)
  redis.call('PEXPIRE', found, COUNTED_FOR)
end

clear(state)
save_state(state)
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
