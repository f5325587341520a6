-- Sets the paper's formulas beside computed values, where the field is the paper's.
local sj = require "sojourn"

local paper = {}

---@param field sojourn.Field
---@param options table?
---@return table formulas empty for any other field
function paper.formulas(field, options)
  local formulas = field:about().name == "cyclic" and sj.attempt("asymptotics", field, options) or {}
  return formulas.error and {} or formulas
end

paper.PERIOD_RESULTS = {
  { "period_asymptotic", "the paper's first-order formula (cyclic only)" },
  { "period_exact", "the closed form n (n - mu) ln(e/c) / (2 mu) (cyclic with d = 0 only)" },
}

---@param row table
---@param field sojourn.Field
---@return table row
function paper.add_periods(row, field)
  local formulas = paper.formulas(field)
  row.period_asymptotic, row.period_exact = formulas.period_asymptotic, formulas.period_exact
  return row
end

---@param values number[]
---@return boolean
local function spans_decades(values)
  local low, high = math.huge, 0
  for _, value in ipairs(values) do
    if type(value) == "number" and value == value then low, high = math.min(low, value), math.max(high, value) end
  end
  return low > 0 and high >= 30 * low
end

---The periods of a sweep against its last name, with the formulas where the rows have them.
---@param results sojourn.Results
function paper.plot_periods(results)
  local axis = results.sweep[#results.sweep]
  if not axis or axis.count < 2 or #results > 1e5 then return end
  local x, series = "params." .. axis.name, {}
  local looks = {
    { "period_asymptotic", { style = "dashed", label = "first order" } },
    { "period_exact", { style = "lines", label = "closed form" } },
    { "period", { style = "points", label = "computed" } },
  }
  for _, look in ipairs(looks) do
    local curves = results:series(x, look[1], look[2])
    table.move(curves, 1, #curves, #series + 1, series)
  end
  sj.plot {
    name = "period", series = series,
    x = { label = axis.name, log = spans_decades(results:column(x)) },
    y = { label = "period P", log = spans_decades(results:column("period")) },
  }
end

return paper
