return redis.call(ARGV[1] == 'true' and 'GETDEL' or 'GET', KEYS[1]) or ''
