-- The keys of a chain's audits, each after `audits_prefix`:
--   sites              the queues that have pages waiting, by when each is next due
--   pages:QUEUE        the keys of a queue's pages that are in use, by when each is next due. A contract has two queues: ADDRESS,
--                      and ADDRESS? for pages with a query, of which anyone can make any number
--   found:ADDRESS      how many changes have been found in one contract at one block
--   outbox             changes that no event announced, until Kafka has them: 'F' or 'U', for found or undone, then the event
--   announced          those events, by block number, for as long as a reorg may undo them
--   missed:ADDRESS     the last few for one contract, for its author
-- A page's own hash has these beside its entry:
--   resource           what was asked of the site, from which the page can be read again
--   usedAt             when it was last known to be served
--   auditedHead, auditedAt, trace     the block and time of its last audit, and an AuditTrace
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
  local queue = contract .. (resource:find('?', 1, true) and '?' or '')
  local pages, sites = audits_prefix .. 'pages:' .. queue, audits_prefix .. 'sites'
  if redis.call('ZADD', pages, 'NX', time, page_key) == 1 then
    redis.call('PEXPIRE', pages, AUDIT_KEYS_LAST)
  end
  -- Even for a page that was queued, since the list of sites may have been evicted alone.
  local due = redis.call('ZSCORE', sites, queue)
  if not due or tonumber(due) > time then
    redis.call('ZADD', sites, time, queue)
    redis.call('PEXPIRE', sites, AUDIT_KEYS_LAST)
  end
end

