local job_id, position = ARGV[2], ARGV[3]

return redis.call('LRANGE', P .. 'signed:' .. job_id, position, position)
