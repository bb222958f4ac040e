-- Stores `books_json` if the books are still at `version`, with the operation of the payment `opened` if there is one, and
-- without those of the payments in `closed`. Returns 1, or 0 if another writer came first.
local sponsor, version, books_json, opened, operation_json = KEYS[1], tonumber(ARGV[1]), ARGV[2], ARGV[3], ARGV[4]
local closed = tail(ARGV, 5)

if tonumber(redis.call('HGET', sponsor, 'version') or 0) ~= version then
  return 0
end
redis.call('HSET', sponsor, 'books', books_json, 'version', version + 1)
if opened ~= '' then
  redis.call('HSET', sponsor, opened, operation_json)
end
for _, payment in ipairs(closed) do
  redis.call('HDEL', sponsor, payment)
end
return 1
