-- Applies the HeadMove in `move_json` with its invalidations. Returns 1 if the current epoch began with this move.
local move_json, news_channel = ARGV[4], ARGV[5]

local MOST_REORGS = 32
local CLOCK_SLACK = 60000

local function note_reorg(state, base)
  next_tick(state)
  local reorgs = state.reorgs
  -- This one orphans all that an earlier one with a base as high did.
  while #reorgs > 0 and reorgs[#reorgs].base >= base do
    table.remove(reorgs)
  end
  reorgs[#reorgs + 1] = { tick = state.tick, base = base }
  -- The oldest two are merged into one that orphans more than both.
  if #reorgs > MOST_REORGS then
    local oldest = table.remove(reorgs, 1)
    reorgs[1].base = oldest.base
  end
end

-- Whoever heard of a change above the fork has fetched a page that is no more.
local function undo_findings(base)
  local announced = audits_prefix .. 'announced'
  for _, event in ipairs(redis.call('ZRANGEBYSCORE', announced, '(' .. base, '+inf')) do
    send_later('U', event)
    redis.call('LREM', audits_prefix .. 'missed:' .. cjson.decode(event).data.contract, 1, event)
  end
  redis.call('ZREMRANGEBYSCORE', announced, '(' .. base, '+inf')
end

local state = load_state()
local move = cjson.decode(move_json)
local connects = move.previous and move.previous.hash == state.hash
-- If Redis's clock was set back, every move looks old, and none may be passed over for that.
local is_old = move.observedAt <= state.seen and state.seen < now() + CLOCK_SLACK
local stands_still = move.previous and move.previous.hash == move.head.hash

if is_old and (stands_still or not connects) then
  return state.began == move.observedAt and 1 or 0
end

if not connects then
  state = new_state()
  state.began = move.observedAt
  redis.call('UNLINK', audits_prefix .. 'announced')
elseif move.base.hash ~= move.previous.hash then
  note_reorg(state, move.base.number)
  undo_findings(move.base.number)
end
clear(state)
state.number, state.hash = move.head.number, move.head.hash
state.lease = move.level and move.observedAt or 0
state.seen = is_old and state.seen or move.observedAt
save_state(state)
if not stands_still then
  -- Only a hint (see HeadNews), which a user with no right to the channel does without.
  redis.pcall('PUBLISH', news_channel, state_key)
end
return state.began == move.observedAt and 1 or 0
