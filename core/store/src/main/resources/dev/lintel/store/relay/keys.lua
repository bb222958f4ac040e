-- `open_jobs` is a sorted set of the open jobs, by when each is next looked at. Under the prefix `P`:
--   job:<id>            a hash: state (JSON, see Job.java), version, chain, count, and bytes while it is open
--   signed:<id>         its transactions, while it is open
--   all:<chain>         every job of a chain, by when it was made
--   pending:<sender>    a sender's pending jobs, by the nonce after each
--   closed              the jobs that nothing more can happen to, oldest first
--   bytes, kept         the size of the open jobs, and the number of transactions in the closed ones
--   shares              the bytes and the open jobs of each sender and client (see shares.lua)
local open_jobs = KEYS[1]
local P = ARGV[1]

local function read(id)
  local job = redis.call('HMGET', P .. 'job:' .. id, 'state', 'version')
  return job[1] and job or {}
end

