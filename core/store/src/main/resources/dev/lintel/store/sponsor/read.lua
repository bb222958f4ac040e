-- Gives {books, version, time} from the hash `sponsor`.
local sponsor = KEYS[1]

local stored = redis.call('HMGET', sponsor, 'books', 'version')
return { stored[1] or '', stored[2] or 0, now() }
