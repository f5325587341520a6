local check = require "support.check"
local cli = require "support.cli"

local OWN = "script: own.lua\nfield: {equations: {x: k}}\nsweep: {k: {from: 1, to: 40, count: 40}}\n"

---Runs on 1, 2 and 5 threads, which must agree to the byte. Gives the rows and the last run.
local function same_on_all(experiment, files, status)
  local folder <close> = cli.folder(files)
  folder:write("run.yaml", experiment)
  local done
  for _, jobs in ipairs { 1, 2, 5 } do
    done = folder:shell(("sojourn run run.yaml --no-figures --jobs %d --out %d"):format(jobs, jobs))
    assert.equal(status or 0, done.status, done.err)
    for _, file in ipairs { "/results.json", "/results.csv" } do
      assert.equal(assert(folder:read("1" .. file)), folder:read(jobs .. file))
    end
  end
  return folder:rows("5"), done
end

describe("--jobs", function()
  it("gives the same bytes with stock scripts", function()
    local field = "field: cyclic\nparams: {n: 3, c: 0.5}\nsweep: {e: [0.7, 0.8, 0.9, 1, 1.1, 1.2]}\n"
    for _, script in ipairs { "stability", "network" } do
      assert.equal(6, #same_on_all(("script: %s\n%s"):format(script, field)))
    end
  end)

  it("gives the same bytes when parameters change the shape of the equations", function()
    local rows = same_on_all("script: simulate\nfield: {equations: {x: a - b*x^p}}\ninitial: [0.5]\n"
      .. "options: {t_end: 1}\nsweep: {a: [0, 1, 0.3], b: [0, 1, 0.7], p: [0, 1, 2, 2.5]}\n")
    check.close(rows[6].state[1], 0.5 * math.exp(-1), 1e-10)
  end)

  it("decides on log coordinates from each point's own parameters", function()
    local script = "return { run = function(point) return { logs = point.field:about().has_growth[1] } end }"
    local rows = same_on_all("script: own.lua\nfield: {equations: {x: x/(a - exp(-x))}}\nsweep: {a: [2, 1, 3]}\n",
      { ["own.lua"] = script })
    assert.same({ true, false, true }, { rows[1].logs, rows[2].logs, rows[3].logs })
  end)

  it("starts a Lua field and section afresh at each point", function()
    local rows = same_on_all("script: simulate\nfield: f.lua\nsection: cut.lua\ninitial: [0]\n"
      .. "options: {t_end: 1}\nsweep: {k: {from: 1, to: 40, count: 40}}\n", {
      ["f.lua"] = [[local rate
        return { variables = { "x" }, rhs = function(t, x, p) rate = rate or p.k; return { rate } end }]],
      ["cut.lua"] = "local calls = 0; return function(t, x) calls = calls + 1; return x[1] - 0.5 - 1e-13 * calls end",
    })
    for k = 1, 40 do check.close(rows[k].crossings, { 0.5 / k }, 1e-8) end
  end)

  it("lets nothing that a script leaves behind reach another point, or the report", function()
    local rows, done = same_on_all(OWN, {
      ["early.lua"] = "local n = 0; return function() n = n + 1; return n end",
      ["late.lua"] = "return { n = 0 }",
      ["own.lua"] = [[
        local sj, early, drawn = require "sojourn", require "early", math.random()
        local n, kind, deep, plain, doomed = 0, 1, { { list = {} } }, {}, { key = true }
        local function leak()
          local late, list, strings = require "late", deep[1].list, getmetatable("")
          local clean = math.type(kind) == "integer" and not getmetatable(plain) and doomed.key
          n, late.n, list[#list + 1], kind, doomed.key = n + 1, late.n + 1, 0, 1.0, nil
          setmetatable(plain, {})
          for _, shared in ipairs { _G, math, sj, strings } do shared.n = (shared.n or 0) + 1 end
          return table.concat({ n, early(), late.n, #list, _G.n, math.n, sj.n, strings.n, tostring(clean) }, " ")
        end
        return { check = function() leak() end, report = function() print("report: " .. leak()) end,
          run = function() return { seen = leak(), drawn = drawn, own = math.random() } end }]],
    })
    for k = 1, 40 do assert.equal("1 1 1 1 1 1 1 1 true", rows[k].seen) end
    assert.equal(1, select(2, done.out:gsub("report: ", "")))
    check.contains(done.out, "report: 1 1 1 1 1 1 1 1 true")
  end)

  it("loads a script again for each point if it keeps a coroutine or a flow", function()
    for _, counter in ipairs {
      "local count = coroutine.wrap(function() for i = 1, 99 do coroutine.yield(i) end end)",
      [[local sj = require "sojourn"
        local flow = sj.flow(sj.field { equations = { x = "1" } }, { initial = { 0 } })
        local function count() flow:advance(flow:time() + 1); return flow:time() end]],
    } do
      local script = counter .. "\nreturn { run = function() return { n = count() } end }"
      local rows = same_on_all(OWN, { ["own.lua"] = script })
      for k = 1, 40 do assert.equal(1, rows[k].n) end
    end
  end)

  it("loads any other script once a thread", function()
    local done = cli.run(OWN, "--jobs 3", { ["own.lua"] = "io.write('loaded\\n'); return { run = function() end }" })
    assert.equal(3, select(2, done.out:gsub("loaded", "")))
  end)

  it("gives `pairs` a fixed order", function()
    local rows = same_on_all(OWN, { ["own.lua"] = [[return { run = function()
      local map, keys = { d = 1, b = 1, gone = 1, a = 1, c = false, [true] = 1, [false] = 1, [2.5] = 1, 1 }, {}
      for key in pairs(map) do keys[#keys + 1], map.gone = tostring(key), nil end
      return { keys = table.concat(keys, " ") } end }]] })
    assert.equal("1 2.5 a b c d false true", rows[1].keys)
  end)

  it("keeps failures and columns in order behind a slow point", function()
    local rows = same_on_all(OWN, { ["own.lua"] = [[return { run = function(point)
      for _ = 1, point.index == 1 and 3e6 or 0 do end
      if point.index % 3 == 0 then error("no " .. point.index, 0) end
      return { ["c" .. point.index] = true } end }]] }, 1)
    for k = 1, 40 do assert.same({ k, k % 3 == 0 and "no " .. k or nil }, { rows[k].params.k, rows[k].error }) end
  end)

  it("goes on when the rows behind a slow point fill the window", function()
    local rows = cli.rows(OWN, "--jobs 3 --quiet", { ["own.lua"] = [[return { run = function(point)
      for _ = 1, point.index == 1 and 3e7 or 0 do end
      return { index = point.index, bulk = { ("x"):rep(600000) } } end }]] })
    for k = 1, 40 do assert.equal(k, rows[k].index) end
  end)

  it("shares the threads among the points that run at once", function()
    local files = { ["own.lua"] = "return { run = function(point) return { jobs = point.jobs } end }" }
    for values, jobs in pairs { ["[1]"] = 5, ["[1, 2]"] = 2, ["[1, 2, 3, 4, 5, 6]"] = 1 } do
      local rows = cli.rows(OWN, "--jobs=5 --set " .. cli.quote("sweep.k=" .. values), files)
      assert.equal(jobs, rows[#rows].jobs)
    end
  end)

  it("refuses a bad count", function()
    for _, count in ipairs { "0", "-1", "1.5", "two", "''", "1025", "99999999999999999999999", "" } do
      local done = cli.run(OWN, "--jobs " .. count)
      assert.equal(2, done.status)
      check.contains(done.err, "--jobs")
    end
  end)
end)
