-- Sojourn's side of peers.py: runs the job in a JSON file, and prints seconds and results as CSV.
local core = require "sojourn.core"
local sj = require "sojourn"

local file <close> = assert(io.open(arg[1]))
local job = core.from_json(file:read("a"))

if job.figure then return sj.plot(job.figure) end

local field = sj.field(job.field, job.params)

local function one_trajectory()
  local flow, crossings = sj.flow(field, job.settings), 0
  for _ in flow:crossings(job.settings.t_end) do crossings = crossings + 1 end
  return { { state = flow:state(), crossings = crossings } }
end

local best, results = math.huge, nil
for _ = 1, job.repeats do
  local start = os.clock()
  results = job.settings.starts and sj.batch(field, job.settings) or one_trajectory()
  best = math.min(best, os.clock() - start)
end
print(best)
for _, result in ipairs(results) do io.write(core.csv_line(result[job.result])) end
