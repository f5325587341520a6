-- Time series of a field's variables, on a plain scale and on a log one.
local series = {}

local MOST_CURVES = 16

---@class sojourn.Samples
---@field t number[]
---@field state number[][]
---@field log_state number[][]

---Draws NAME, and log_NAME if some variable with a growth rate gets small.
---@param point sojourn.Point
---@param name string
---@param samples sojourn.Samples
---@param title string?
function series.draw(point, name, samples, title)
  local about, plain, logs, lowest = point.field:about(), {}, {}, 0
  for j = 1, math.min(#about.variables, MOST_CURVES) do
    local x, log10 = {}, {}
    for i = 1, #samples.t do
      x[i], log10[i] = samples.state[i][j], samples.log_state[i][j] / math.log(10)
      if about.has_growth[j] and log10[i] > -math.huge then lowest = math.min(lowest, log10[i]) end
    end
    plain[j] = { x = samples.t, y = x, label = about.variables[j] }
    if about.has_growth[j] then
      logs[#logs + 1] = { x = samples.t, y = log10, label = about.variables[j], colour = j }
    end
  end
  point:plot { name = name, title = title, x = "time t", y = "state", series = plain }
  if lowest < -1 then
    point:plot { name = "log_" .. name, title = title, x = "time t", y = "log10 of the size", series = logs }
  end
end

---@param list any[]
---@param more any[]
local function extend(list, more) table.move(more, 1, #more, #list + 1, list) end

---Opens a table of t, the variables, the auxiliary quantities and the logs.
---@param point sojourn.Point
---@param name string
---@return sojourn.Table table
---@return fun(t: number, x: number[], log: number[]) add
function series.table(point, name)
  local about, columns = point.field:about(), { "t" }
  extend(columns, about.variables)
  extend(columns, about.aux)
  for j, variable in ipairs(about.variables) do
    columns[#columns + 1] = about.has_growth[j] and "log_" .. variable or nil
  end
  local made = point:table(name, columns)
  return made, function(t, x, log)
    local cells, aux = { t }, point.field:aux(x, t)
    extend(cells, x)
    for _, quantity in ipairs(about.aux) do cells[#cells + 1] = aux[quantity] end
    for j = 1, #x do cells[#cells + 1] = about.has_growth[j] and log[j] or nil end
    made:add(cells)
  end
end

---@param samples sojourn.Samples
---@param t number
---@param x number[]
---@param log number[]
function series.keep(samples, t, x, log)
  local i = #samples.t + 1
  samples.t[i], samples.state[i], samples.log_state[i] = t, x, log
end

return series
