-- Assertions on numbers, and seeded draws.
local show = require("sojourn").show

local check = {}

---Relative, or absolute where the expected value is 0. Lists are compared entry by entry.
function check.close(got, expected, tolerance, what)
  if type(expected) == "table" then
    assert(type(got) == "table" and #got == #expected, ("%s: got %s, expected %s"):format(what, show(got),
      show(expected)))
    for i = 1, #expected do check.close(got[i], expected[i], tolerance, ("%s[%d]"):format(what or "", i)) end
    return
  end
  local allowed = tolerance * (expected == 0 and 1 or math.abs(expected))
  if got ~= expected and not (type(got) == "number" and allowed < math.huge
    and math.abs(got - expected) <= allowed) then
    error(("%s: got %s, expected %.17g within %g"):format(what or "value",
      type(got) == "number" and ("%.17g"):format(got) or tostring(got), expected, tolerance), 2)
  end
end

function check.contains(text, part)
  if not tostring(text):find(part, 1, true) then error(("expected '%s' in: %s"):format(part, text), 2) end
end

function check.fails(action, part)
  local fine, message = pcall(action)
  if fine then error(("expected an error with '%s'"):format(part), 2) end
  check.contains(message, part)
end

function check.uniform(low, high) return low + (high - low) * math.random() end

function check.log_uniform(low, high) return math.exp(check.uniform(math.log(low), math.log(high))) end

return check
