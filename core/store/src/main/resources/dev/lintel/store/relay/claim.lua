-- Hands out up to `limit` jobs that are due, and puts each off for `put_off` ms. That only saves work: a job's version
-- is what keeps two instances from harm.
local limit, put_off = ARGV[2], ARGV[3]

local jobs = {}
for i, id in ipairs(redis.call('ZRANGEBYSCORE', open_jobs, '-inf', now(), 'LIMIT', 0, limit)) do
  redis.call('ZADD', open_jobs, now() + put_off, id)
  jobs[i] = read(id)
end
return jobs
