-- For wrk: asks for ?page=1, ?page=2 and so on in turn, up to the number that follows "--".
local requests, last = {}, 0

function init(arguments)
  for page = 1, tonumber(arguments[1]) do
    requests[page] = wrk.format(nil, wrk.path .. '?page=' .. page)
  end
end

function request()
  last = last % #requests + 1
  return requests[last]
end
