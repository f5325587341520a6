-- What each scaffold of `sojourn new` must compute, and the examples in docs/plugins.md.
local check = require "support.check"
local cli = require "support.cli"

local scaffolds = { kinds = { "field", "integrator", "detector", "analyser", "script" }, check = {} }

-- The same system, from the built-in field's equations.
function scaffolds.check.field(rows)
  local sj = require "sojourn"
  local field = sj.field("lotka-volterra", { circulant = { -1, -0.8, -1.3 } })
  local _, log = sj.flow(field, { initial = { 0.6, 0.3, 0.1 } }):advance(500)
  for j = 1, 3 do check.close(rows[1].log_state[j] - log[j], 0, 1e-8, "ln x") end
end

function scaffolds.check.integrator(rows)
  local function miss(row) return math.sqrt((row.state[1] - math.cos(10)) ^ 2 + (row.state[2] - math.sin(10)) ^ 2) end
  check.close(miss(rows[2]), 10 * 0.001 ^ 2 / 6, 1e-2, "the error, t h^2 / 6")
  check.close(miss(rows[1]) / miss(rows[2]), 4, 1e-2, "the ratio of errors")
end

function scaffolds.check.detector(rows) check.close(rows[1].crossings, { math.log(2) / 0.1 }, 1e-10, "crossings") end

function scaffolds.check.analyser(rows) check.close(rows[1].mean, { 2, 1 }, 2e-3, "mean") end

-- A pendulum's period is 2 pi over the arithmetic-geometric mean of 1 and cos(swing / 2).
function scaffolds.check.script(rows)
  assert(#rows == 6)
  for _, row in ipairs(rows) do
    local a, b = 1, math.cos(row.params.swing / 2)
    for _ = 1, 8 do a, b = (a + b) / 2, math.sqrt(a * b) end
    check.close(row.period, 2 * math.pi / a, 1e-9, "period")
  end
end

---The first fenced block in that language that holds `part`.
function scaffolds.documented(language, part)
  local page <close> = assert(io.open(cli.source .. "/docs/plugins.md"))
  for block in page:read("a"):gmatch("```" .. language .. "\n(.-)```") do
    if block:find(part, 1, true) then return block end
  end
  error("docs/plugins.md has no example with " .. part)
end

---An experiment for the documented field `logistic`, and a check of its rows.
function scaffolds.logistic(field)
  return ("script: simulate\nfield: %s\ninitial: [0.5]\noptions: {t_end: 1}\n"):format(field)
end

function scaffolds.check_logistic(rows, r) check.close(rows[1].state, { 1 / (1 + math.exp(-r)) }, 1e-10, "x") end

---Runs a command that must succeed.
function scaffolds.must(folder, command)
  local done = folder:shell(command)
  assert(done.status == 0, ("%s\n%s%s"):format(command, done.out, done.err))
  return done
end

return scaffolds
