-- Where tables and figures go, and CSV tables.
local core = require "sojourn.core"

local output = { folder = ".", figures = true }

---A file name that is safe in a folder, a command line and a gnuplot script.
---@param name string
---@return string
function output.safe_name(name)
  if type(name) ~= "string" or name == "" then error("a table or figure needs a name", 0) end
  local safe = name:gsub("[^%w_.\128-\255-]", "_"):gsub("^[.-]", "_")
  if safe == "results" then error("the name 'results' is taken by the run's own table", 0) end
  return safe
end

---@param file string
---@return file*
function output.open(file)
  local handle, cause = io.open(output.folder .. "/" .. file, "w")
  return handle or error("cannot write " .. cause, 0)
end

---@param done any
---@param cause string?
local function check_written(done, cause)
  if not done then error("cannot write to " .. output.folder .. ": " .. cause, 0) end
end

---@param file string
---@param text string
function output.write(file, text)
  local handle = output.open(file)
  check_written(handle:write(text))
  check_written(handle:close())
end

---@class sojourn.Table
---@field private handle file*
---@field private width integer
local Table = {}
Table.__index = Table

---@param cells (number|string|boolean)[]
function Table:add(cells)
  if #cells ~= self.width then
    error(("a row of this table has %d cells, not %d"):format(self.width, #cells), 2)
  end
  check_written(self.handle:write(core.csv_line(cells)))
end

function Table:close()
  if io.type(self.handle) == "file" then check_written(self.handle:close()) end
end
Table.__close = Table.close

---@param name string
---@param columns string[]
---@return sojourn.Table
function output.table(name, columns)
  local handle = output.open(output.safe_name(name) .. ".csv")
  local made = setmetatable({ handle = handle, width = #columns }, Table)
  made:add(columns)
  return made
end

---Draws with another program. If that is missing or fails the run goes on, as the results stand on their own.
---@param command string[]
---@param package string the Debian package that holds the program
function output.draw(command, package)
  local status, printed = core.run_program(command, output.folder)
  if status == "failed" then core.warn_once(command[1] .. " could not draw a figure: " .. printed) end
  if status == "missing" then core.warn_once("some figures are not drawn; install " .. package) end
end

return output
