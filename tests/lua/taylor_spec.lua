local check = require "support.check"
local sj = require "sojourn"

local function method_for(text, integrator)
  return sj.flow(sj.field { equations = { x = text } }, { initial = { 0.5 },
    integrator = integrator }):work().integrator
end

describe("taylor", function()
  it("agrees with rk8pd on every smooth function, alone and in lanes", function()
    for _, text in ipairs {
      "exp(-u)", "log(1 + u)", "sqrt(u)", "u^-1.5", "u^y", "2^u", "sin(u)", "cos(u)", "tan(u)", "asin(u)", "acos(u)",
      "atan(u)", "atan2(u, y)", "sinh(u)", "cosh(u)", "tanh(u)", "asinh(u)", "acosh(1 + u)", "atanh(u)", "erf(u)",
      "erfc(u)", "1/(1 + u) - u*y/3", "y^0.3 + log(y)", "3",
    } do
      local field = sj.field { define = { u = "0.5 + 0.3*sin(x + t)" }, equations = { x = text, y = "y*(x - y)/4" } }
      local expected = sj.flow(field, { initial = { 0.2, 0.7 }, integrator = "rk8pd" }):advance(3)
      local flow = sj.flow(field, { initial = { 0.2, 0.7 }, integrator = "taylor" })
      assert.equal("taylor", flow:work().integrator)
      check.close(flow:advance(3), expected, 1e-12, text)
      check.close(sj.batch(field, { starts = { { 0.2, 0.7 } }, t_end = 3, integrator = "taylor" })[1].state, expected,
        1e-12, text)
    end
  end)

  it("has the order that it is given", function()
    local field = sj.field { equations = { x = "y", y = "-x" } }
    local function steps(tolerance)
      local flow = sj.flow(field, { initial = { 1, 0 }, integrator = { order = 6, tolerance = tolerance } })
      flow:advance(100)
      return flow:work().steps
    end
    check.close(steps(1e-12) / steps(1e-6), 10, 0.02)
  end)

  it("is the default only where the field is sure to be analytic", function()
    assert.same({ "taylor", "taylor" }, { method_for("sqrt(1 + x^2)"), method_for("x*(1 - x^0.5)") })
    for _, text in ipairs { "abs(x) - 1", "sqrt(x + 1)", "asin(x)" } do assert.equal("rk8pd", method_for(text)) end
    assert.same({ "rk8pd", "rk8pd" }, { method_for("abs(x)", { name = "taylor", order = 9 }),
      method_for("sqrt((x - 1)^2)", "taylor") })
  end)

  it("sees a turn coming where a function is flat to every order", function()
    for _, case in ipairs {
      { { x = "tanh(1000*(t - 5))" }, 2 }, { { x = "1/(1 + exp(100*(5 - t)))" }, 7 }, { { x = "erf(300*(t - 5))" }, 2 },
      { { x = "exp(-(100*(t - 5))^2)" }, math.sqrt(math.pi) / 100 },
    } do
      local field = sj.field { equations = case[1] }
      check.close(sj.flow(field, { initial = { 0 } }):advance(12), { case[2] }, 1e-12, case[1].x)
      check.close(sj.batch(field, { starts = { { 0 } }, t_end = 12 })[1].state, { case[2] }, 1e-12, case[1].x)
    end
    local delayed = sj.field { equations = { x = "x*(z - x)", z = "1" } }
    local expected = sj.flow(delayed, { initial = { 1, -60 }, integrator = "rk8pd" }):advance(120.05)
    check.close(sj.flow(delayed, { initial = { 1, -60 } }):advance(120.05), expected, 1e-9)
    check.close(sj.batch(delayed, { starts = { { 1, -60 } }, t_end = 120.05 })[1].state, expected, 1e-9)
  end)

  it("is not fooled by a series that starts with zeros", function()
    check.close(sj.flow(sj.field { equations = { x = "t^30" } }, { initial = { 0 } }):advance(2), { 2 ^ 31 / 31 },
      1e-13)
  end)
end)
