-- Appends the events from ARGV[2] on, keeping about ARGV[1] entries. KEYS[2] is the receipt for this batch.
open_feed()
if redis.call('SET', KEYS[2], '', 'NX', 'EX', 3600) then
  for i = 2, #ARGV do
    redis.call('XADD', KEYS[1], 'MAXLEN', '~', ARGV[1], '*', 'event', ARGV[i])
  end
end
return 0
