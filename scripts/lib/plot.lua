-- Figures by gnuplot. NAME.svg has its data in NAME.csv, and NAME.gp draws it again.
local core = require "sojourn.core"
local output = require "sojourn.output"

---@class sojourn.Axis
---@field label string?
---@field log boolean?
---@field from number?
---@field to number?

---@class sojourn.Series
---@field x number[]
---@field y number[] a NaN leaves a gap
---@field label string?
---@field style? "lines"|"dashed"|"dotted"|"points"|"open"|"linespoints"
---@field colour integer? series with the same number share a colour and a symbol

---@class sojourn.Figure
---@field name string
---@field title string?
---@field x (sojourn.Axis|string)?
---@field y (sojourn.Axis|string)?
---@field series sojourn.Series[]

-- Okabe and Ito's colours, which readers with colour blindness can tell apart.
local COLOURS = { "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#888888" }
local SYMBOLS = { 7, 5, 9, 13, 11, 15 }
local STYLES = {
  lines = "lines lw 1.8",
  dashed = "lines lw 1.6 dt (7,5)",
  dotted = "lines lw 1.6 dt (2,3)",
  points = "points ps 0.7 pt %d",
  open = "points ps 0.9 pt %d",
  linespoints = "linespoints lw 1.4 ps 0.5 pt %d",
}

---Inside single quotes gnuplot runs no backquotes and expands no macros. It misreads a doubled
---quote at the start, so a user's becomes an apostrophe.
---@param text any
---@return string
local function quoted(text)
  return "'" .. tostring(text):gsub("%c", " "):gsub("'", "\u{2019}") .. "'"
end

---@param value any
---@param axis sojourn.Axis
---@return boolean
local function can_draw(value, axis)
  return type(value) == "number" and math.abs(value) < 1e300 and (value > 0 or not axis.log)
end

---@param axis (sojourn.Axis|string)?
---@return sojourn.Axis
local function as_axis(axis)
  return type(axis) == "table" and axis or { label = axis }
end

---The data's range with a small margin; gnuplot's own can leave a whole decade empty.
---@param name "x"|"y"
---@param axis sojourn.Axis
---@param all sojourn.Series[]
---@return number, number
local function range_of(name, axis, all)
  local low, high = math.huge, -math.huge
  for _, series in ipairs(all) do
    for _, value in ipairs(series[name]) do
      if can_draw(value, axis) then low, high = math.min(low, value), math.max(high, value) end
    end
  end
  if axis.log then
    local margin = math.max((high / low) ^ 0.04, 1.01)
    return low / margin, high * margin
  end
  local margin = high - low > 1e-9 * math.abs(high) and 0.03 * (high - low) or high == 0 and 1 or 0.05 * math.abs(high)
  return low - margin, high + margin
end

---@param name "x"|"y"
---@param axis sojourn.Axis
---@param all sojourn.Series[]
---@return string
local function axis_commands(name, axis, all)
  local low, high = range_of(name, axis, all)
  low, high = axis.from or low, axis.to or high
  local commands = ("set %slabel %s\nset %srange [%s:%s]\n"):format(name, quoted(axis.label or name), name,
    core.format(low), core.format(high))
  if not axis.log then return commands end
  local marks = {} -- a short log axis would have one mark, or none
  for decade = math.floor(math.log(low, 10)), high < 100 * low and math.ceil(math.log(high, 10)) or -math.huge do
    for _, digit in ipairs { 1, 2, 3, 5, 7 } do marks[#marks + 1] = ("%de%d"):format(digit, decade) end
  end
  return ("%sset logscale %s\nset format %s '%%g'\n%s"):format(commands, name, name,
    #marks > 0 and ("set %stics (%s)\n"):format(name, table.concat(marks, ", ")) or "")
end

---@param series sojourn.Series
---@param x sojourn.Axis
---@param y sojourn.Axis
---@return string? block nil if it has no point to draw
local function data_block(series, x, y)
  local lines, any = {}, false
  for i = 1, #series.x do
    local drawn = can_draw(series.x[i], x) and can_draw(series.y[i], y)
    lines[i] = drawn and ("%.12g %.12g"):format(series.x[i], series.y[i]) or ""
    any = any or drawn
  end
  return any and table.concat(lines, "\n") or nil
end

---@param series sojourn.Series
---@param index integer
---@return string
local function curve(series, index)
  local style = STYLES[series.style or "lines"] or error("unknown style " .. tostring(series.style), 0)
  local number = (series.colour or index) - 1
  local symbol = SYMBOLS[number % #SYMBOLS + 1] - (series.style == "open" and 1 or 0)
  return ("$series%d with %s lc rgb '%s' %s"):format(index, style:format(symbol),
    COLOURS[number % #COLOURS + 1], series.label and "title " .. quoted(series.label) or "notitle")
end

---@param name string
---@param figure sojourn.Figure
local function write_data(name, figure)
  local data <close> = output.table(name, { "series", as_axis(figure.x).label or "x", as_axis(figure.y).label or "y" })
  for index, series in ipairs(figure.series) do
    if type(series.x) ~= "table" or type(series.y) ~= "table" or #series.x ~= #series.y then
      error(("series %d of '%s' needs lists x and y of one length"):format(index, name), 0)
    end
    for i = 1, #series.x do data:add { series.label or index, series.x[i], series.y[i] } end
  end
end

---@param name string
---@param figure sojourn.Figure
---@return string? script nil if there is nothing to draw
local function gnuplot_script(name, figure)
  local x, y, blocks, curves, longest = as_axis(figure.x), as_axis(figure.y), {}, {}, 0
  for index, series in ipairs(figure.series) do
    local block = data_block(series, x, y)
    if block then
      blocks[#blocks + 1] = ("$series%d << END\n%s\nEND\n"):format(index, block)
      curves[#curves + 1] = curve(series, index)
      longest = math.max(longest, #tostring(series.label or ""))
    end
  end
  return #curves > 0 and table.concat {
    "set encoding utf8\n",
    ("set terminal svg size %d,520 noenhanced font 'sans-serif,14' background 'white'\n"):format(760 + 9 * longest),
    "set output ", quoted(name .. ".svg"), "\nset title ", quoted(figure.title or ""), "\n",
    "set grid lt 1 lc rgb '#e8e8e8'\nset key outside right top Left reverse samplen 2.5\n",
    axis_commands("x", x, figure.series), axis_commands("y", y, figure.series), table.concat(blocks),
    "plot ", table.concat(curves, ", \\\n     "), "\n",
  } or nil
end

---@param figure sojourn.Figure
return function(figure)
  if type(figure) ~= "table" or type(figure.series) ~= "table" then
    error("sj.plot needs a table with `name` and a list of `series`", 0)
  end
  if not output.figures then return end
  local name = output.safe_name(figure.name)
  write_data(name, figure)
  local script = gnuplot_script(name, figure)
  if not script then return end
  output.write(name .. ".gp", script)
  output.draw({ "gnuplot", "--default-settings", name .. ".gp" }, "gnuplot-nox")
end
