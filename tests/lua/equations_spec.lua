local check = require "support.check"
local sj = require "sojourn"

local function value_of(text, params) return sj.field({ equations = { x = text } }, params):rhs({ 2 }, 3)[1] end

-- Each form keeps its arguments inside the function's domain.
local FORMS = {
  "(%s + %s)", "(%s - %s)", "(%s * %s)", "(%s / (2 + (%s)^2))", "(-%s)", "(%s)^3", "(1 + (%s)^2)^0.7",
  "(1.5 + sin(%s))^cos(%s)", "exp(sin(%s))", "log(1 + (%s)^2)", "sqrt(1 + (%s)^2)", "cos(%s)", "tan(tanh(%s))",
  "asin(sin(%s)/2)", "acos(cos(%s)/2)", "atan(%s)", "sinh(atan(%s))", "cosh(sin(%s))", "asinh(%s)",
  "acosh(2 + (%s)^2)", "atanh(sin(%s)/2)", "erf(%s)", "erfc(%s)", "atan2(%s, 2 + sin(%s))", "log10(2 + cos(%s))",
}
local LEAVES = { "x", "y", "z", "p", "q", "t", "0.7" }

local function random_expression(depth)
  if depth == 0 then return LEAVES[math.random(#LEAVES)] end
  return (FORMS[math.random(#FORMS)]:gsub("%%s", function() return random_expression(math.random(0, depth - 1)) end))
end

local function slope(f)
  local h = 1e-3
  local function spread(k) return f(k * h) - f(-k * h) end
  return (45 * spread(1) - 9 * spread(2) + spread(3)) / (60 * h)
end

describe("expressions", function()
  it("follow the usual precedence", function()
    for text, expected in pairs {
      ["2^3^2"] = 512, ["-2^2"] = -4, ["2**-1"] = 0.5, ["1 - 2 - 3"] = -4, ["8/2/2"] = 2, ["1 + 1 < 3"] = 1,
      ["x*t + pi"] = 6 + math.pi, ["if(x > 1 and not t == 2, 5, 6)"] = 5, ["min(4, x, 3) + max(x, t)"] = 5,
      ["abs(-x) + heaviside(0) + sign(-t) + mod(-1, t)"] = 4, ["sum(k^2, k, 1, 3) + prod(k, k, 1, 4)"] = 38,
      ["x\u{B2} \u{2212} 3\u{D7}x\u{207B}\u{B9}"] = 2.5,
    } do
      check.close(value_of(text), expected, 1e-15, text)
    end
    assert.equal(13, value_of("sum(s) + s[2] + a[2, 1]", { s = { 1, 2, 3 }, a = { { 0, 0 }, { 5, 0 } } }))
  end)

  it("explain mistakes", function()
    for text, part in pairs {
      ["2x"] = "'*' is missing", ["x(1 - x)"] = "'*' is missing", ["sine(x)"] = "did you mean 'sin'",
      ["alfa*x + alpha"] = "did you mean 'alpha'", ["(x + alpha"] = "expected ')'", ["0 < x < alpha"] = "do not chain",
      ["exp(x, alpha)"] = "takes 1 argument", ["sum(alpha, k, 1, 1e12)"] = "limit",
      [("("):rep(300) .. "alpha" .. (")"):rep(300)] = "limit",
    } do
      check.fails(function() value_of(text, text:find("alpha") and { alpha = 1 } or nil) end, part)
    end
    check.fails(function() value_of("s[4]", { s = { 1, 2, 3 } }) end, "no entry 4")
    check.fails(function() sj.field { define = { a = "b", b = "a" }, equations = { x = "a" } } end, "itself")
    check.fails(function() sj.field { define = { ["f(u)"] = "f(u)" }, equations = { x = "f(x)" } } end, "itself")
  end)

  it("have derivatives that agree with differences", function()
    math.randomseed(3)
    for _ = 1, 150 do
      local text = random_expression(4)
      local field = sj.field({ equations = { x = text .. " + 0*p*q", y = "1", z = "1" } }, { p = 0.4, q = "p^2 - 1" })
      local at = { math.random(), math.random(), -math.random() }
      for k = 1, 3 do
        local expected = slope(function(h)
          local moved = { table.unpack(at) }
          moved[k] = at[k] + h
          return field:rhs(moved, 0.3)[1]
        end)
        check.close(field:jacobian(at, 0.3)[1][k] - expected, 0, 1e-8, text)
      end
      local expected = slope(function(h) return field:with { p = 0.4 + h }:rhs(at, 0.3)[1] end)
      check.close(field:derivative("p", at, 0.3)[1] - expected, 0, 1e-8, text)
    end
  end)

  it("give growth rates when multiplied out, which are the slope at zero", function()
    math.randomseed(4)
    for _ = 1, 100 do
      local text = ("x*%s - %s*x^2/(1 + y^2) + %s*y*x + x^2.5"):format(
        random_expression(3), random_expression(2), random_expression(2))
      local field = sj.field({ equations = { x = text, y = "1 + 0*p*q", z = "x" } }, { p = 0.4, q = 2 })
      assert.same({ true, false, false }, field:about().has_growth)
      local at = { math.random(), math.random(), math.random() }
      check.close(field:growth(at)[1] * at[1] - field:rhs(at)[1], 0, 1e-13, text)
      check.close(field:growth { 0, at[2], at[3] }[1] - field:rhs { 1e-30, at[2], at[3] }[1] / 1e-30, 0, 1e-13, text)
    end
  end)

  it("find no growth rate where a variable can cross zero", function()
    local function has_growth(text, params)
      return sj.field({ equations = { x = text } }, params):about().has_growth[1]
    end
    for _, text in ipairs { "x*(1/x - 1)", "x/(exp(x) - 1)", "sqrt(x)", "x - 1", "x*x^-0.5" } do
      assert.is_false(has_growth(text), text)
    end
    assert.is_true(has_growth("-x*log(x)"))
    assert.is_true(has_growth("x/(1e-9 + x)"))
    assert.is_true(has_growth("x*(1 - x) + m", { m = 0 }))
    assert.is_false(sj.field({ equations = { x = "x*(1 - x) + m" } }, { m = 0 }):with { m = 1 }:about().has_growth[1])
  end)

  it("write out families and functions, in the order given", function()
    local field = sj.field({
      size = "n",
      define = { ["gap[j]"] = "v[j+1] - v[j]", ["twice(u)"] = "2*u" },
      equations = { "v[j]' = twice(gap[j]) * j", { a = "v1 + v[0]" } },
    }, { n = 3 })
    assert.same({ "v1", "v2", "v3", "a" }, field:about().variables)
    assert.same({ 2, 8, -18, 5 }, field:rhs { 1, 2, 4, 0 })
    assert.equal(6, #field:with { n = 5 }:about().variables)
  end)
end)

describe("a field of Lua functions", function()
  local function rates(_, x, p)
    return { 1 - x[1] - p.a * x[2] - p.b * x[3], 1 - x[2] - p.a * x[3] - p.b * x[1],
      1 - x[3] - p.a * x[1] - p.b * x[2] }
  end
  local function rhs(t, x, p)
    local g = rates(t, x, p)
    return { x[1] * g[1], x[2] * g[2], x[3] * g[3] }
  end

  it("gets log coordinates and the analysers, with or without its growth rates", function()
    for _, growth in ipairs { rates, false } do
      local field = sj.field({ variables = { "x", "y", "z" }, rhs = rhs, growth = growth or nil }, { a = 0.8, b = 1.3 })
      local _, log = sj.flow(field, { initial = { 0.6, 0.6, 0.1 } }):advance(20000)
      check.close({ log[2], log[3] }, { -1432.72542, -547.971792 }, 1e-8)
      check.close(sj.analyse("stability", field).lambda, 1.5, 1e-12)
    end
  end)

  it("is seen to depend on time, however briefly", function()
    local field = sj.field { variables = { "x" }, rhs = function(t, x) return { (t > 7 and t < 8) and 1 or -x[1] } end }
    assert.is_false(field:about().autonomous)
  end)

  it("passes its errors on", function()
    local function flow(f) return sj.flow(sj.field { variables = { "x" }, rhs = f }, { initial = { 1 } }) end
    check.fails(function() flow(function(t) return { t > 1 and error("too late") or 1 } end):advance(2) end, "too late")
    check.fails(function() flow(function() return { 1, 2 } end) end, "list of 1 numbers")
  end)
end)
