-- The module `sojourn`. docs/lua.md describes it.
local core = require "sojourn.core"

local sj = {
  version = core.version,
  field = core.field,
  flow = core.flow,
  analyse = core.analyse,
  attempt = core.attempt,
  analyser = core.analyser,
  format = core.format,
}

-- These load their parts when first called, so that a run without figures starts quickly.

---@param figure sojourn.Figure
function sj.plot(figure) return require("sojourn.plot")(figure) end

---@param name string
---@param columns string[]
---@return sojourn.Table
function sj.table(name, columns) return require("sojourn.output").table(name, columns) end

---@param value any
---@return string
function sj.show(value) return require("sojourn.show").text(value) end

return sj
