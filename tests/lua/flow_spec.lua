local check = require "support.check"
local sj = require "sojourn"

local function flow_of(equations, settings) return sj.flow(sj.field { equations = equations }, settings) end

local function crossings(flow, limit)
  local times = {}
  for t in flow:crossings(limit) do times[#times + 1] = t end
  return times
end

local OSCILLATOR = { x = "y", y = "-x" }
local COMPETITORS = sj.field("lotka-volterra", { circulant = { -1, -0.8, -1.3 } })

describe("crossings", function()
  it("are all found, however close together in one step", function()
    math.randomseed(5)
    for _ = 1, 30 do
      local a, gap = check.uniform(1, 9), check.log_uniform(1e-6, 0.3)
      local flow = sj.flow(sj.field({ equations = { x = "1" } }), { initial = { 0 },
        section = { expression = ("(x - %.17g)*(x - %.17g)*(x - 9.5)"):format(a, a + gap), direction = "both" } })
      check.close(crossings(flow, 10), { a, a + gap, 9.5 }, 1e-12)
    end
    local grazing = flow_of(OSCILLATOR, { initial = { 0, 1 }, section = { variable = "x", level = 1 - 1e-8,
      direction = "both" } })
    assert.equal(6, #crossings(grazing, 15))
    local rapid = flow_of({ x = "1" }, { initial = { 0.001 }, section = "sin(40*x)" })
    assert.equal(127, #crossings(rapid, 20))
  end)

  it("count once on a step's end, and at t_end", function()
    for _, interpolation in ipairs { "dense", "linear" } do
      local flow = flow_of({ x = "1" }, { initial = { 0 }, integrator = { name = "rk4", step = 0.125 }, t_end = 1,
        section = { expression = "(x - 0.5)*(x - 0.75)*(x - 1)", direction = "both", interpolation = interpolation } })
      assert.same({ 0.5, 0.75, 1 }, crossings(flow, 1))
    end
  end)

  it("leave out a start on the section, also when rounding moves it", function()
    local section = { variable = "x", level = 0.3 }
    local t, x = flow_of(OSCILLATOR, { initial = { 0, 1 }, section = section }):cross()
    check.close(t, math.asin(0.3), 1e-13)
    for _, nudge in ipairs { -1e-16, 0, 1e-16 } do
      check.close(flow_of(OSCILLATOR, { initial = { x[1] + nudge, x[2] }, section = section }):cross(), 2 * math.pi,
        1e-12)
    end
  end)

  it("keep their direction when time runs backward, or turns", function()
    local flow = flow_of(OSCILLATOR, { initial = { 1, 0 }, section = { variable = "x" } })
    check.close(crossings(flow, -9), { -math.pi / 2, -5 * math.pi / 2 }, 1e-12)
    check.close(flow:cross(), -5 * math.pi / 2, 1e-12)
    assert.is_nil(flow:cross(-9))
    check.close(flow:advance(0), { 1, 0 }, 1e-12)
  end)

  it("are second order in the step by linear interpolation", function()
    local function miss(step)
      local worst = 0
      local flow = flow_of(OSCILLATOR, { initial = { 0, 1 }, integrator = { name = "rk4", step = step },
        section = { variable = "x", level = 0.5, interpolation = "linear" } })
      for k, t in ipairs(crossings(flow, 200)) do
        worst = math.max(worst, math.abs(t - math.pi / 6 - 2 * math.pi * (k - 1)))
      end
      return worst
    end
    check.close({ miss(0.02), miss(0.01) }, { 0.02 ^ 2 / 8 * math.tan(math.pi / 6),
      0.01 ^ 2 / 8 * math.tan(math.pi / 6) }, 0.05)
  end)

  it("are found far below the smallest double, by every kind of section", function()
    local field = sj.field { equations = { "u' = u*(1 - u)", "x' = -x*u", "y' = -2*y*u" } }
    for _, section in ipairs { "x - y", { normal = { 0, 1, -1 } }, function(_, _, log) return log[2] - log[3] end } do
      check.close(sj.flow(field, { log_initial = { 0, -3000, -1000 }, section = section }):cross(), 2000, 1e-12)
    end
  end)

  it("fail with the cause when none will come", function()
    local function cross(equations, start)
      flow_of(equations, { initial = start, section = { variable = "x", level = 5, max_steps = 500 } }):cross()
    end
    check.fails(function() cross(OSCILLATOR, { 1, 0 }) end, "500 steps")
    check.fails(function() cross({ x = "x*(1 - x)" }, { 0.1 }) end, "comes to rest")
  end)
end)

describe("log coordinates", function()
  it("keep signs and exact zeros", function()
    local x, log = sj.flow(sj.field("cyclic", { n = 4, c = 0.5, e = 0.7, s = 0.1 }), { initial = { 0.9, -0.1, 0,
      0 } }):advance(200)
    check.close(x[2], -1, 1e-13)
    assert.same({ 0, -math.huge }, { x[3], log[3] })
  end)

  it("carry roots and logs of a variable that underflows", function()
    local x = flow_of({ x = "-x", y = "x^0.001", z = "log(x)" }, { initial = { 1, 0, 0 } }):advance(2000)
    check.close(x, { 0, 1000 * (1 - math.exp(-2)), -2e6 }, 1e-12)
  end)

  it("are missed, with a message, where plain ones underflow", function()
    local flow = sj.flow(COMPETITORS, { initial = { 0.6, 0.6, 0.1 }, integrator = { name = "rk4", step = 0.1,
      coordinates = "plain" } })
    check.fails(function() flow:advance(30000) end, "underflowed")
  end)

  it("do not let a long step pass a waking coordinate", function()
    local field = sj.field { equations = { x = "x*(1 - x - 2*y)", y = "y*(1 - y - 0.5*x)" } }
    local function arrival(depth, leap)
      return (sj.flow(field, { log_initial = { 0, depth }, integrator = { leap = leap }, section = { variable = "y",
        level = 0.5 } }):cross())
    end
    check.close({ arrival(-5000, false), arrival(-5000, true) }, { arrival(-50) + 9900, arrival(-50) + 9900 }, 1e-13)
  end)
end)

describe("leaps", function()
  local function compare(field, initial, t_end, section, integrator)
    local function flow(leap)
      return sj.flow(field, { initial = initial, section = section, integrator = { name = integrator, leap = leap } })
    end
    local with, without = flow(true), flow(false)
    for i = 1, 40 do
      local t = t_end * i / 40
      check.close(crossings(with, t), crossings(without, t), 1e-9)
      local got, expected = select(2, with:state()), select(2, without:state())
      for j = 1, #got do check.close(got[j] - expected[j], 0, 1e-6) end
    end
    assert.is_true(with:work().leaps >= 3 and without:work().leaps == 0)
    assert.is_true(with:work().steps < without:work().steps)
  end

  it("change no output or crossing", function()
    for _, integrator in ipairs { "rk8pd", "rk4", "bsimp" } do
      compare(COMPETITORS, { 0.6, 0.6, 0.1 }, 4000, { variable = "x2", level = 1e-60, direction = "both" }, integrator)
    end
  end)

  it("work at equilibria with several non-zero coordinates, and beside plain ones", function()
    compare(sj.field("lotka-volterra", { circulant = { -1, -0.6, -1.5, -0.9, -0.2 } }), { 0.5, 0.4, 0.01, 0.001,
      0.01 }, 3000, "x1 - x3")
    compare(sj.field { equations = { x = "x*(1 - x - 0.8*y - 1.3*z)", y = "y*(1 - y - 0.8*z - 1.3*x)",
      z = "z*(1 - z - 0.8*x - 1.3*y)", w = "x - 0.3 - w" } }, { 0, 0.6, 0.6, 0.1 }, 4000, "w")
  end)

  it("wait for a slow coupling and for a sharp one", function()
    for _, effect in ipairs { "y^0.1", "y/(1e-12 + y)" } do
      local field = sj.field { equations = { x = "x*(1 - x - 0.5*" .. effect .. ")", y = "y*(x - 0.2 - y)" } }
      local function arrival(leap)
        return (sj.flow(field, { log_initial = { 0, -3000 }, integrator = { leap = leap }, section = { variable = "y",
          level = 0.1 } }):cross())
      end
      check.close(arrival(true), arrival(false), 1e-13, effect)
    end
  end)

  it("keep a short passage exact after t = 1e30", function()
    local flow = sj.flow(COMPETITORS, { initial = { 0.6, 0.6, 0.1 }, section = { expression = "(x1 - 0.1)*(x1 - 0.9)",
      direction = "both" } })
    local early, late
    for t, x, _, lap in flow:crossings() do
      if x[1] > 0.5 and lap < 100 then early, late = t < 1e5 and lap or early, lap end
      if t > 1e30 then break end
    end
    check.close(late, early, 1e-11)
    assert.is_true(flow:work().steps < 1000 * flow:work().leaps)
  end)
end)

describe("switches", function()
  it("are located, so that a brief pulse is not stepped over", function()
    check.close(flow_of({ x = "heaviside(t - 500)*heaviside(500.01 - t)" }, { initial = { 0 } }):advance(1000),
      { 0.01 }, 1e-10)
    check.close(flow_of({ x = "floor(t) + abs(t - 1)" }, { initial = { 0 } }):advance(4.5), { 8 + 0.5 + 3.5 ^ 2 / 2 },
      1e-13)
    check.close(flow_of({ x = "sqrt(max(1 - t, 0))" }, { initial = { 0 } }):advance(3), { 2 / 3 }, 1e-11)
  end)

  it("reset the state", function()
    local ball = sj.field { equations = { "h' = v", "v' = -2" }, resets = { { when = "h", direction = "down",
      set = { v = "-v/2" } } } }
    check.close(sj.flow(ball, { initial = { 1, 0 } }):advance(2.25), { 1 / 16, 0 }, 1e-12)
  end)
end)

describe("a flow that cannot go on", function()
  it("names the cause", function()
    check.fails(function() flow_of({ x = "x^2" }, { initial = { 1 } }):advance(2) end, "blows up near t = 1")
    check.fails(function() flow_of({ x = "1 + x^2" }, { initial = { 0 } }):advance(2) end, "blows up near t = 1.57")
    check.fails(function() flow_of({ x = "0.1 - sign(x)" }, { initial = { 1 } }):advance(2) end, "sliding")
    check.fails(function() flow_of(OSCILLATOR, { initial = { 1, 0 },
      integrator = { max_steps = 9 } }):advance(99) end, "max_steps")
  end)
end)
