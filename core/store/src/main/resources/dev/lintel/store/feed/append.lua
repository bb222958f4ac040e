-- Appends the events from ARGV[2] on, keeping about ARGV[1] entries. KEYS[2] is the receipt for this batch.
-- It is written last, since Redis undoes nothing of a script that fails.
open_feed()
if redis.call('EXISTS', KEYS[2]) == 0 then
  for i = 2, #ARGV do
    redis.call('XADD', KEYS[1], 'MAXLEN', '~', ARGV[1], '*', 'event', ARGV[i])
  end
  redis.call('SET', KEYS[2], '', 'EX', 3600)
end
return 0
