-- A finished run's rows, read from disk as they are needed.
local core = require "sojourn.core"

---@class sojourn.Results
---@field count integer
---@field failed integer
---@field description string?
---@field sweep {name: string, count: integer, log: boolean}[]
---@field private file string
local Results = {}
Results.__index = Results

---@return integer
function Results:__len() return self.count end

---@return fun(): table?
function Results:rows()
  local lines = io.lines(self.file)
  return function()
    for line in lines do
      local row = core.from_json(line:sub(-1) == "," and line:sub(1, -2) or line)
      if row then return row end
    end
  end
end

---@param row table
---@param name string
---@return any
local function look_up(row, name)
  local value = row
  for key in name:gmatch("[^.]+") do
    if type(value) ~= "table" then return nil end
    value = value[math.tointeger(tonumber(key)) or key]
  end
  if value == nil then return row.params[name] end
  return value
end

---One entry a row, NaN where a row lacks it. A name may be a path, as in "params.mu" or "state.2".
---@param name string
---@return any[]
function Results:column(name)
  local column = {}
  for row in self:rows() do
    local value = look_up(row, name)
    column[#column + 1] = value == nil and 0 / 0 or value
  end
  return column
end

---A series of y against x for each combination of the swept names but the last, for sj.plot.
---@param x string
---@param y string
---@param look {style: string?, label: string?}?
---@return sojourn.Series[]
function Results:series(x, y, look)
  local all, index = {}, 0
  local length = #self.sweep > 0 and self.sweep[#self.sweep].count or 1
  look = look or {}
  for row in self:rows() do
    if index % length == 0 then
      local words = { look.label }
      for i = 1, #self.sweep - 1 do
        local name = self.sweep[i].name
        words[#words + 1] = name .. " = " .. require("sojourn.show").text(row.params[name], 4)
      end
      local label = #words > 0 and table.concat(words, ", ") or y
      all[#all + 1] = { x = {}, y = {}, style = look.style, label = label, colour = #all + 1 }
    end
    local series = all[#all]
    series.x[#series.x + 1] = look_up(row, x) or 0 / 0
    series.y[#series.y + 1] = look_up(row, y) or 0 / 0
    index = index + 1
  end
  return all
end

---@param run table
---@return sojourn.Results
return function(run) return setmetatable(run, Results) end
