local check = require "support.check"
local sj = require "sojourn"

local function random_cyclic()
  local n = math.random(4, 9)
  local c, s, sum = check.log_uniform(0.2, 6), {}, 0
  for k = 1, n - 3 do
    s[k] = check.uniform(0.02, 0.3) * c / (n - 3)
    sum = sum + s[k]
  end
  return { n = n, c = c, s = s, e = (c + sum) * check.uniform(0.6, 1.5) }, sum
end

describe("stability", function()
  it("obeys Theorem 1 and the characteristic polynomial", function()
    math.randomseed(1)
    for _ = 1, 25 do
      local p, s = random_cyclic()
      local found = sj.analyse("stability", sj.field("cyclic", p))
      assert.equal(p.c + s > p.e and "asymptotically stable" or "unstable", found.stability)
      assert.equal(p.c + s > p.e, found.lambda > 1)
      check.close(found.transverse, p.s, 1e-12)
      check.close({ found.contracting, found.expanding, found.delta }, { p.c, p.e, (p.c + s) / p.e }, 1e-13)
      local polynomial = 1
      for k = 1, p.n - 2 do polynomial = polynomial * found.lambda - (p.s[k] or p.c) / p.e end
      check.close(polynomial, 0, 1e-12)
    end
  end)

  it("reads the field, whichever way round its cycle runs", function()
    local found = sj.analyse("stability", sj.field {
      size = 5,
      equations = { ["x[j]"] = "x[j]*(1 - sum(x[k]^2, k, 1, 5) + 0.7*x[j+1]^2 - 0.5*x[j-1]^2"
        .. " - 0.1*x[j+2]^2 - 0.3*x[j-2]^2)" },
    })
    assert.equal("x1 > x5 > x4 > x3 > x2", found.cycle)
    check.close({ found.contracting, found.expanding, found.transverse }, { 0.5, 0.7, { 0.1, 0.3 } }, 1e-13)
    check.close(found.radial, { { -2, 0 } }, 1e-13)
  end)

  it("calls the boundary resonant", function()
    local field = sj.field("cyclic", { n = 4, c = 0.5, s = 0.1, e = "c + s + mu", mu = 0 })
    assert.equal("resonant", sj.analyse("stability", field).stability)
    assert.equal("unstable", sj.analyse("stability", field:with { mu = 1e-11 }).stability)
  end)

  it("handles equilibria with two non-zero coordinates", function()
    local found = sj.analyse("stability", sj.field("lotka-volterra", { circulant = { -1, -0.6, -1.5, -0.9, -0.2 } }))
    check.close({ found.l, found.expanding, found.contracting, found.lambda }, { 2, 9 / 22, 7 / 11, 2 }, 1e-12)
  end)

  it("names the hypothesis that fails", function()
    local function attempt(name, params) return sj.attempt("stability", sj.field(name, params)) end
    local uneven = { { -1, -1.5, -0.6 }, { -0.5, -1, -1.2 }, { -1.7, -0.6, -1 } }
    check.contains(attempt("lotka-volterra", { a = uneven }).error, "H1 fails")
    check.contains(attempt("cyclic", { n = 5, c = 0.5, e = 0.7, s = { 0.3, -0.2 } }).hypotheses, "H2 fails")
    check.contains(attempt("cyclic", { n = 4, c = 0.5, e = -0.1, s = 0.1 }).error, "H2 fails")
    check.contains(attempt("lotka-volterra", { circulant = { -1, -0.5, -0.5 } }).error, "H3 fails")
    assert.equal("H1 to H3 hold", attempt("cyclic", { n = 4, c = 0.5, e = 0.7, s = 0.1 }).hypotheses)
  end)

  it("gives no verdict at a zero eigenvalue", function()
    local found = sj.attempt("stability", sj.field("cyclic", { n = 4, c = 0.5, e = 0.7, s = 0 }))
    check.contains(found.error, "zero eigenvalue")
    assert.is_nil(found.stability)
  end)
end)

describe("resonance", function()
  it("computes A = -(n/2) ln(e/c) from the flow, within its own error", function()
    math.randomseed(2)
    local beyond_two = 0
    for _ = 1, 15 do
      local p, s = random_cyclic()
      local found = sj.analyse("resonance", sj.field("cyclic", p), { vary = "e", between = { p.c / 2, 3 * p.c } })
      local exact, moment = -p.n / 2 * math.log((p.c + s) / p.c), (p.n - 2) * p.c
      for k, rate in ipairs(p.s) do moment = moment + k * rate end
      check.close(found.value, p.c + s, 1e-13)
      check.close(found.A, exact, 1e-10)
      assert.is_true(math.abs(found.A - exact) <= found.A_error)
      check.close(found.period_coefficient, -p.n ^ 2 * exact / moment, 1e-10)
      assert.equal("supercritical", found.criticality)
      beyond_two = beyond_two + (p.c > 2 and 1 or 0)
    end
    assert.is_true(beyond_two >= 2)
  end)

  it("has global constants that sum to A as eta shrinks", function()
    local field = sj.field("cyclic", { n = 5, c = 0.5, e = 0.7, s = { 0.03, 0.07 } })
    local function gap(eta)
      local found = sj.analyse("resonance", field, { vary = "e", between = { 0.52, 0.9 }, eta = eta })
      local constants = found.log_constants
      return math.abs(constants[1] + constants[2] + constants[3] - found.A)
    end
    check.close(gap(1e-2) / gap(1e-3), 100, 0.05)
    check.close(gap(1e-7), 0, 1e-11)
  end)

  it("changes criticality with the quintic term, and is degenerate at n = 3", function()
    local field, options = sj.field("cyclic", { n = 4, c = 0.5, e = 0.7, s = 0.1 }), { vary = "e", between = { 0.52,
      0.9 } }
    assert.equal("supercritical", sj.analyse("resonance", field:with { d = 0.39366 }, options).criticality)
    assert.equal("subcritical", sj.analyse("resonance", field:with { d = 0.39367 }, options).criticality)
    assert.equal("degenerate", sj.analyse("resonance", sj.field("cyclic", { n = 3, c = 0.6, e = 0.4 }),
      options).criticality)
  end)

  it("follows a parameter that others depend on", function()
    local field = sj.field("cyclic", { n = 4, c = 0.5, s = 0.1, e = "c + s + mu - 0.03", mu = 0.1 })
    check.close(sj.analyse("resonance", field, { vary = "mu", between = { -1, 0.2 } }).value, 0.03, 1e-12)
  end)

  it("says when the range holds none", function()
    local field = sj.field("cyclic", { n = 4, c = 0.5, e = 0.7, s = 0.1 })
    check.contains(sj.attempt("resonance", field, { vary = "e", between = { 0.7, 0.9 } }).error, "no resonance")
  end)
end)
