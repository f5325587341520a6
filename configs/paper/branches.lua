local sj = require "sojourn"

return {
  columns = { "mu", "period", "stable" },

  run = function(point)
    local orbit = point:analyse("orbit")
    return { mu = point.params.mu, period = orbit.period, stable = orbit.stable, multipliers = orbit.multipliers }
  end,

  report = function(results)
    local series, stable = results:series("mu", "period"), results:series("mu", "stable")
    for i, branch in ipairs(series) do
      branch.style = stable[i].y[1] == true and "lines" or "dashed"
      branch.label = branch.label .. (stable[i].y[1] == true and ", stable" or ", unstable")
    end
    sj.plot { name = "branches", x = "e - c - s (the cycle attracts below 0)", y = "period P", series = series }
  end,
}
