-- Sends the tokens of a file in turn and counts the 200s itself, because wrk takes any 2xx or 3xx for a success.
local requests, turn, threads = {}, 0, {}
ok = 0

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  for token in io.lines(args[1]) do
    table.insert(requests, wrk.format(nil, nil, { Authorization = "Bearer " .. token }))
  end
end

function request()
  turn = turn % #requests + 1
  return requests[turn]
end

function response(status)
  if status == 200 then ok = ok + 1 end
end

function done(summary, latency)
  local good, errors = 0, summary.errors
  for _, thread in ipairs(threads) do good = good + thread:get("ok") end
  local failed = summary.requests - good + errors.connect + errors.read + errors.write + errors.timeout
  print(string.format('{"rate":%f,"p99Ms":%f,"failed":%d}',
    good / summary.duration * 1e6, latency:percentile(99) / 1e3, failed))
end
