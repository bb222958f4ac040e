-- The keys of a chain's audits, each after `audits_prefix`:
--   sites              the contracts that have pages waiting, by when each is next due
--   pages:ADDRESS      the keys of one contract's pages that are in use, by when each is next due
--   outbox             changes that no event announced, until Kafka has them: 'F' or 'U', for found or undone, then the event
--   announced          those events, by block number, for as long as a reorg may undo them
--   missed:ADDRESS     the last few for one contract, for its author
-- A page's own hash has these beside its entry:
--   resource           what was asked of the site, from which the page can be read again
--   usedAt             when it was last known to be served
--   auditedHead, auditedAt, readSet     the block and time of its last audit, and what it had read then
local audits_prefix = KEYS[2]

local AUDIT_KEYS_LAST = 3600000
local MOST_IN_OUTBOX = 10000

local function send_later(kind, event)
  if redis.call('LLEN', audits_prefix .. 'outbox') < MOST_IN_OUTBOX then
    redis.call('RPUSH', audits_prefix .. 'outbox', kind .. event)
  end
end

-- Queues a page for an audit. A page or a site that is due already keeps its turn.
local function note_use(page_key, contract, resource, time)
  redis.call('HSET', page_key, 'usedAt', time, 'resource', resource)
  local pages, sites = audits_prefix .. 'pages:' .. contract, audits_prefix .. 'sites'
  if redis.call('ZADD', pages, 'NX', time, page_key) == 1 then
    redis.call('PEXPIRE', pages, AUDIT_KEYS_LAST)
  end
  -- Even for a page that was queued, since the list of sites may have been evicted alone.
  local due = redis.call('ZSCORE', sites, contract)
  if not due or tonumber(due) > time then
    redis.call('ZADD', sites, time, contract)
    redis.call('PEXPIRE', sites, AUDIT_KEYS_LAST)
  end
end

