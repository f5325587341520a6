-- Checks that several stock scripts make before any point runs.
local checks = {}

---`vary` and `between` go together.
---@param point sojourn.Point
---@return string? key
---@return string? cause
function checks.range(point)
  local vary, between = point.options.vary, point.options.between
  if vary and not between then return "options.vary", "'vary' needs 'between', the two ends of its range" end
  if between and not vary then return "options.between", "'between' needs 'vary', the parameter to change" end
  if between and (type(between) ~= "table" or #between ~= 2 or between[1] == between[2]) then
    return "options.between", "'between' must be two different numbers, as in [0.5, 0.9]"
  end
end

return checks
