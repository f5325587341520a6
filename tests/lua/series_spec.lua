-- Section 4 of the paper, and its appendix.
local check = require "support.check"
local sj = require "sojourn"

local function formulas(c, options)
  return sj.analyse("asymptotics", sj.field("cyclic", { n = 4, c = c, e = c + 0.1, s = 0.1 }), options)
end

local function binomial(top, k)
  local product = k >= 0 and 1 or 0
  for i = 1, k do product = product * (top - i + 1) / i end
  return product
end

describe("the first-order connection", function()
  it("is the same by quadrature and by series", function()
    math.randomseed(8)
    for _ = 1, 20 do
      local found = formulas(check.log_uniform(0.1, 8), { at = { 0.01, math.random(), 0.99 } })
      check.close(found.u1_series, found.u1, 1e-11)
    end
    check.close(formulas(1, { at = 0.5 }).u1, { math.log(2) - 0.5 }, 1e-13)
  end)

  it("differs from the computed one at second order in beta", function()
    local function gap(beta)
      local field = sj.field("cyclic", { n = 4, c = 0.5, e = 0.5 + beta, s = 0.1 })
      return sj.analyse("connection", field, { at = 0.25 }).u[1] - 0.75 - beta * formulas(0.5, { at = 0.25 }).u1[1]
    end
    check.close(gap(2e-4) / gap(1e-4), 4, 1e-3)
  end)
end)

describe("the series", function()
  it("obeys Lemma 2, and sums as the appendix says", function()
    math.randomseed(9)
    for _ = 1, 20 do
      local q = check.log_uniform(0.1, 5)
      local found = formulas(1 / q, { terms = 7 })
      check.close(found.coefficients_by_sum, found.coefficients, 1e-10)
      for n = 1, 6 do check.close(found.coefficients[n + 1], -q / (q + 1) / binomial(n + q + 1, n), 1e-13) end
      check.close({ found.sum_c, found.sum_d }, { -q / (q + 1) ^ 2, 1 / q }, 1e-10)
    end
  end)

  -- With x = q + 1, term j of Lemma 3 is -x c_j / q, and its right-hand side is x (1 - d_k) / q.
  it("obeys Lemma 3 and its corollary", function()
    for _, q in ipairs { 0.3, 1, 2.5, 6 } do
      local x, found, sum = q + 1, formulas(1 / q, { terms = 500 }), 1
      for k = 1, 499 do
        sum = sum - x * found.coefficients[k + 1] / q
        check.close(sum, x / (x - 1) * (1 - 1 / binomial(x + k, k + 1)), 1e-12)
        check.close(found.d[k + 1] - 1 / binomial(x + k, k + 1), 0, 500 * 2 ^ -53)
      end
      if q > 5 then check.close(sum, x / (x - 1), 1e-12) end
    end
  end)

  it("has the appendix's certificate", function()
    for _, q in ipairs { 0.7, 2.3, 4.6 } do
      local function F(n, k)
        return (1 + q) / q * (-1) ^ (n - k + 1) / (q + k + 1) * binomial(q + k - 1, k) * binomial(q,
          n - k) * binomial(n + q + 1, n)
      end
      local function G(n, k)
        return -k * (1 + k + q) * (k - n + q) * (k - 1 - n - n * q) / (q * n * (1 + n) ^ 2 * (1 - k + n)) * F(n, k)
      end
      local summed = formulas(1 / q, { terms = 8 })
      for n = 1, 7 do
        local total = F(n, n)
        for k = 0, n - 1 do
          check.close(F(n + 1, k) - F(n, k), G(n, k + 1) - G(n, k), 1e-9)
          total = total + F(n, k)
        end
        check.close(total, summed.coefficients_by_sum[n + 1] / summed.coefficients[n + 1], 1e-7)
      end
    end
  end)
end)
