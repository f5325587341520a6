local script = require("sojourn").analyser("stability")

script.columns = { "lambda", "delta", "stability" }

function script.run(point) return point:attempt("stability", point.options) end

return script
