-- How cost grows with the job, as ratios in one process: build/bin/sojourn lua tests/bench/costs.lua
local sj = require "sojourn"

---The best of several runs, in seconds of processor time.
local function seconds(job, runs)
  local best = math.huge
  for _ = 1, runs or 15 do
    local start = os.clock()
    job()
    best = math.min(best, os.clock() - start)
  end
  return best
end

local function compare(what, first, second, runs)
  local a, b = seconds(first, runs), seconds(second, runs)
  print(("%-72s %9.2f ms / %9.2f ms = %.2f"):format(what, 1e3 * b, 1e3 * a, b / a))
end

local function orbit(mu)
  local field = sj.field("cyclic", { n = 4, c = 0.5, s = 0.1, e = 0.6 + mu })
  return function() sj.analyse("orbit", field) end
end

local function itinerary(beta, visits)
  local field = sj.field("lotka-volterra", { circulant = { -1, -0.8, -beta } })
  return function() sj.analyse("itinerary", field, { initial = { 0.6, 0.6, 0.1 }, visits = visits }) end
end

local function dense(n, entry)
  local a = {}
  for j = 1, n do
    a[j] = {}
    for k = 1, n do a[j][k] = j == k and -1 or entry(j, k, n) end
  end
  return a
end

local function loading(n)
  local a = dense(n, function() return -math.random() end)
  return function() sj.flow(sj.field("lotka-volterra", { a = a })):advance(1e-3) end
end

local function network(n, entry)
  local a = dense(n, entry)
  return function() sj.analyse("network", sj.field("lotka-volterra", { a = a })) end
end

local function ring(j, k, n) return (j - k) % n == 1 and -0.5 or -1.2 - 0.1 * math.random() end
local function weak() return -0.2 * math.random() end
local function mixed() return -2 * math.random() end

math.randomseed(1)
compare("orbit: mu = 1e-8 over mu = 1e-2", orbit(1e-2), orbit(1e-8))
compare("itinerary: 400 visits (to t = 1e70) over 200 (to 1e35)", itinerary(1.3, 200), itinerary(1.3, 400), 5)
compare("itinerary: 200 visits, to t = 1e120 over to 1e35", itinerary(1.3, 200), itinerary(1.8, 200), 5)
compare("loading a dense matrix: 400 species over 200", loading(200), loading(400), 3)
compare("network of a ring: 100 species over 50", network(50, ring), network(100, ring), 2)
compare("network, every face feasible: 12 species over 11", network(11, weak), network(12, weak), 2)
compare("network, random competition: 12 species over 11", network(11, mixed), network(12, mixed), 2)
