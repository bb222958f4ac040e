-- Milliseconds by Redis's clock. Leases, pages and deliveries are dated by it, so the clocks of instances need not agree.
local function now()
  local time = redis.call('TIME')
  return time[1] * 1000 + math.floor(time[2] / 1000)
end

-- The members of a list from one place on. `unpack` fails on a few thousand.
local function tail(list, first)
  local members = {}
  for i = first, #list do
    members[#members + 1] = list[i]
  end
  return members
end

