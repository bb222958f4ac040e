local job_id = ARGV[2]

return read(job_id)
