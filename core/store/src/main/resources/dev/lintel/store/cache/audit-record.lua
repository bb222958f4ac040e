-- Gives {auditedAt, trace, the changes that its site did not announce} for a page.
local page_key, missed = KEYS[1], KEYS[2]

local audit = redis.call('HMGET', page_key, 'auditedAt', 'trace')
return { audit[1] or '', audit[2] or '', redis.call('LRANGE', missed, 0, -1) }
