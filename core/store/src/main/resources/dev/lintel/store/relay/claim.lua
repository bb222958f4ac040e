-- Hands out up to ARGV[2] jobs that are due, and puts each off for ARGV[3] ms. That only saves work: a job's version
-- is what keeps two instances from harm.
local jobs = {}
for i, id in ipairs(redis.call('ZRANGEBYSCORE', KEYS[1], '-inf', now(), 'LIMIT', 0, ARGV[2])) do
  redis.call('ZADD', KEYS[1], now() + ARGV[3], id)
  jobs[i] = read(id)
end
return jobs
