-- An experiment script: the mean time between crossings of the section.
-- `sojourn run __NAME__.yaml` runs it.
local sj = require "sojourn"

---@type sojourn.Script
local script = {
  description = "The mean time between crossings",
  -- An experiment gives these under `options`. The host checks them and fills in the defaults.
  options = { laps = { type = "integer", default = 3, range = "[1, inf)", help = "returns to time" } },
  results = { { "times", "of the crossings" }, { "period", "the mean time between them" } },
}

---Called once for each point of the sweep. It returns that point's row.
---@param point sojourn.Point
---@return table
function script.run(point)
  local times, laps = {}, point.options.laps
  for t in point:flow():crossings() do
    times[#times + 1] = t
    if #times > laps then break end
  end
  return { times = times, period = (times[#times] - times[1]) / laps }
end

---Called once, after the last point, for tables and figures.
---@param results sojourn.Results
function script.report(results)
  local swept = results.sweep[#results.sweep]
  if not swept then return end
  sj.plot { name = "period", x = swept.name, y = "period", series = results:series(swept.name, "period") }
end

return script
