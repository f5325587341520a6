local sj = require "sojourn"

return {
  columns = { "period", "longer", "shorter", "behaviour" },

  -- Here it is a result, and no failure, that the return times have no single limit.
  run = function(point)
    local found = point:attempt("period")
    local times = found.return_times or {}
    if found.period then return { period = found.period, behaviour = "converge" } end
    if found.error:find("grow") then return { behaviour = "grow" } end
    if not found.error:find("alternate") then return found end
    local last, before = times[#times], times[#times - 1]
    return { longer = math.max(last, before), shorter = math.min(last, before), behaviour = "alternate" }
  end,

  report = function(results)
    local series = results:series("k", "period", { style = "linespoints" })
    for _, name in ipairs { "longer", "shorter" } do
      for _, points in ipairs(results:series("k", name, { style = "open", label = name })) do
        series[#series + 1] = points
      end
    end
    sj.plot { name = "return_times", x = "k, the raised transverse rate", y = "return time to x1 = 0.2",
      series = series }
  end,
}
