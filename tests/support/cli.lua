-- Runs the program in a scratch folder.
local from_json = require("sojourn.core").from_json

local cli = { binary = os.getenv("SOJOURN"), source = os.getenv("SOJOURN_SOURCE") }
cli.sanitized = (os.getenv("SOJOURN_SANITIZE") or "") ~= ""

function cli.quote(word) return "'" .. word:gsub("'", "'\\''") .. "'" end

local Folder = {}
Folder.__index = Folder

function Folder:write(name, text)
  local file <close> = assert(io.open(self.path .. "/" .. name, "wb"))
  file:write(text)
end

---nil if there is no such file.
function Folder:read(name)
  local file <close> = io.open(self.path .. "/" .. name, "rb")
  return file and file:read("a")
end

function Folder:rows(out) return from_json(assert(self:read((out or "out") .. "/results.json"))).rows end

---Runs a shell command there, with `sojourn` on the path. Gives its status, out and err.
function Folder:shell(command)
  local _, how, code = os.execute(("cd %s && PATH=%s:$PATH && { %s\n} >.out 2>.err </dev/null"):format(
    cli.quote(self.path), cli.quote(cli.binary:match("(.*)/")), command))
  local done = { status = how == "exit" and code or 128 + code, out = self:read(".out"), err = self:read(".err") }
  assert(not done.err:find("Sanitizer") and not done.err:find("runtime error:"), done.err)
  return done
end

function Folder:__close() os.execute("rm -rf " .. cli.quote(self.path)) end

---A new folder that holds these files. Keep it in a <close> variable.
function cli.folder(files)
  local pipe <close> = io.popen("mktemp -d")
  local folder = setmetatable({ path = pipe:read("l") }, Folder)
  for name, text in pairs(files or {}) do folder:write(name, text) end
  return folder
end

---Runs an experiment's text without figures. Gives status, out, err and, if there are any, rows.
function cli.run(experiment, flags, files)
  local folder <close> = cli.folder(files)
  folder:write("run.yaml", experiment)
  local done = folder:shell("sojourn run run.yaml --out out --no-figures " .. (flags or ""))
  done.rows = folder:read("out/results.json") and folder:rows()
  return done
end

---The rows of an experiment that must succeed.
function cli.rows(experiment, flags, files)
  local done = cli.run(experiment, flags, files)
  assert(done.status == 0, done.err)
  return done.rows
end

return cli
