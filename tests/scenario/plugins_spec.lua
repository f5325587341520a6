local check = require "support.check"
local cli = require "support.cli"
local scaffolds = require "support.scaffolds"

local must = scaffolds.must
local LOGISTIC = scaffolds.documented("c", "logistic")
local BUILD = "cc -shared -fPIC -I " .. cli.quote(cli.source .. "/core/include")
local RUN = "sojourn run run.yaml --no-figures --out out"

local function replaced(text, old, new)
  local first, last = text:find(old, 1, true)
  assert(first, old)
  return text:sub(1, first - 1) .. new .. text:sub(last + 1)
end

local function refused(folder, command, part)
  local done = folder:shell(command)
  assert.equal(2, done.status, done.err)
  check.contains(done.err, part)
  return done
end

local function logistic(field, files)
  local folder = cli.folder(files or { ["logistic.c"] = LOGISTIC })
  folder:write("run.yaml", scaffolds.logistic(field))
  return folder
end

local function run_logistic(folder, prefix, r)
  must(folder, ("rm -rf out && %s %s"):format(prefix, RUN))
  scaffolds.check_logistic(folder:rows(), r)
end

---The field scaffold in my/, with each pair of texts changed.
local function edited_field(...)
  local folder = cli.folder()
  must(folder, "sojourn new field my")
  for _, change in ipairs { ... } do folder:write("my/my.c", replaced(folder:read("my/my.c"), change[1], change[2])) end
  return folder
end

describe("sojourn new", function()
  for _, kind in ipairs(scaffolds.kinds) do
    it("makes a working " .. kind .. ", in a path with spaces", function()
      local folder <close> = cli.folder()
      must(folder, ("sojourn new %s \"Ann's work/my-own/\""):format(kind))
      must(folder, "sojourn check Ann*/my-own/my-own.yaml")
      assert.equal("", must(folder, "sojourn run Ann*/my-own/my-own.yaml --out out --quiet --no-figures").err)
      scaffolds.check[kind](folder:rows())
    end)
  end

  it("does as the docs say", function()
    local folder <close> = cli.folder()
    local done = must(folder, "set -e\n" .. scaffolds.documented("sh", "sojourn new"))
    check.contains(done.out, "species: Jacobian agrees with the right-hand side; growth rates agree")
    scaffolds.check.field(folder:rows("runs/species"))
  end)

  it("writes over nothing", function()
    local folder <close> = cli.folder { file = "kept" }
    must(folder, "mkdir my empty && echo kept >my/my.c && sojourn new field empty")
    refused(folder, "sojourn new field my", "my exists already")
    refused(folder, "sojourn new field file", "file exists already")
    refused(folder, "sojourn new field file/my", "cannot make the folder")
    assert.same({ "kept\n", "kept" }, { folder:read("my/my.c"), folder:read("file") })
    assert.is_nil(folder:read("my/my.yaml"))
  end)

  it("refuses a name or kind that it cannot use, and makes nothing", function()
    local folder <close> = cli.folder()
    for _, name in ipairs { "", "/", "..", 'a"b', "a b", "a\nb", "a: b", "-a", "new/a*", ("a"):rep(65) } do
      refused(folder, "sojourn new field " .. cli.quote(name), "cannot be a name")
    end
    refused(folder, "sojourn new analyzer my", "did you mean 'analyser'")
    refused(folder, "sojourn new field", "a kind and a name")
    assert.equal("", must(folder, "ls").out)
  end)
end)

describe("a shared object", function()
  for _, kind in ipairs { "field", "integrator", "detector", "analyser" } do
    it("gives a " .. kind .. " by its path, and by its name on the search path", function()
      local folder <close> = cli.folder()
      must(folder, ("sojourn new %s my && %s -o my/my.so my/my.c -lm && rm my/my.c"):format(kind, BUILD))
      local experiment = folder:read("my/my.yaml")
      folder:write("my/my.yaml", replaced(experiment, "my.c", "my.so"))
      must(folder, "cd my && sojourn run my.yaml --no-figures --out ../by-path")
      scaffolds.check[kind](folder:rows("by-path"))
      folder:write("run.yaml", replaced(experiment, "my.c", "my"))
      must(folder, "SOJOURN_PLUGIN_PATH=missing:my " .. RUN)
      scaffolds.check[kind](folder:rows())
    end)
  end

  local function refused_library(source, ...)
    local folder <close> = logistic("logistic.so", { ["logistic.c"] = source })
    must(folder, BUILD .. " -o logistic.so logistic.c")
    local done = refused(folder, RUN, "run.yaml:2:8: ")
    for _, part in ipairs { ... } do check.contains(done.err, part) end
  end

  it("of another ABI version is refused", function()
    refused_library(replaced(LOGISTIC, "SJ_EXPORT", "#undef SJ_ABI_VERSION\n#define SJ_ABI_VERSION 999\nSJ_EXPORT"),
      "ABI version 999", "build it again")
  end)

  it("without the entry symbol is refused", function()
    refused_library("int unrelated;\n", "lacks the symbol sojourn_library", "SJ_EXPORT")
  end)

  it("that needs a missing symbol is refused", function()
    refused_library(LOGISTIC .. "int absent(void);\nint use(void) { return absent(); }\n", "absent", "link it with")
  end)

  it("without a callback that it needs is refused", function()
    refused_library(replaced(LOGISTIC, ".equations = equations,", ""), "must give `equations`, or `create` and `rhs`")
  end)
end)

describe("the cache", function()
  local CACHE = 'XDG_CACHE_HOME="$PWD/a cache" '
  local RATE = replaced(LOGISTIC, '"1"', "RATE")

  it("is private, and spares the compiler", function()
    local folder <close> = logistic("logistic.c")
    folder:write("counted", '#!/bin/sh\necho run >>count\nexec cc "$@"\n')
    must(folder, "chmod +x counted")
    run_logistic(folder, "umask 0 && CC=./counted " .. CACHE, 1)
    run_logistic(folder, "touch logistic.c && CC=./counted " .. CACHE, 1)
    assert.equal("run\n", folder:read("count"))
    assert.equal("700\n", must(folder, "stat -c %a 'a cache/sojourn'").out)
    refused(folder, "chmod 777 'a cache/sojourn' && " .. CACHE .. "sojourn check run.yaml", "yours alone")
  end)

  it("notices a changed source, header or flag", function()
    local folder <close> = logistic("logistic.c")
    run_logistic(folder, CACHE, 1)
    folder:write("logistic.c", '#include "outer.h"\n' .. RATE)
    folder:write("outer.h", '#include "inner.h"\n')
    for r = 2, 3 do
      folder:write("inner.h", ('#ifndef RATE\n#define RATE "%d"\n#endif\n'):format(r))
      run_logistic(folder, CACHE, r)
    end
    run_logistic(folder, CACHE .. [[SOJOURN_CFLAGS='-g -DRATE="4"']], 4)
  end)

  it("shows the compiler's errors, and keeps nothing of a failure", function()
    local folder <close> = logistic("logistic.c", { ["logistic.c"] = RATE })
    local done = refused(folder, CACHE .. RUN, "run.yaml:2:8: logistic.c does not compile")
    assert.matches("logistic%.c:%d+:%d+: error: [^\n]*RATE", done.err)
    assert.equal("", must(folder, "ls 'a cache/sojourn'").out)
    refused(folder, CACHE .. "CC=./absent " .. RUN, "needs a C compiler")
  end)
end)

describe("the search path", function()
  it("finds a source by its name", function()
    local folder <close> = logistic("logistic")
    run_logistic(folder, "mkdir 'my plugins' && mv logistic.c my*/ && SOJOURN_PLUGIN_PATH='my plugins'", 1)
  end)

  it("holds the working folder only when asked", function()
    local folder <close> = logistic("logistic")
    must(folder, BUILD .. " -o logistic.so logistic.c")
    for _, prefix in ipairs { "env -u SOJOURN_PLUGIN_PATH ", "SOJOURN_PLUGIN_PATH= ", "SOJOURN_PLUGIN_PATH=:none: " } do
      refused(folder, prefix .. RUN, "there is no field 'logistic'")
    end
    run_logistic(folder, "SOJOURN_PLUGIN_PATH=.", 1)
  end)

  it("skips a broken library with a note", function()
    local folder <close> = cli.folder { ["logistic.c"] = LOGISTIC, ["broken.so"] = "no library" }
    local done = must(folder, BUILD .. " -o logistic.so logistic.c && SOJOURN_PLUGIN_PATH=. sojourn list")
    check.contains(done.out, "Logistic growth")
    check.contains(done.err, "skipped a plugin: cannot load ./broken.so")
  end)
end)

describe("a field in C", function()
  it("has a wrong Jacobian caught", function()
    local folder <close> = edited_field { "+= rate(self, x, j)", "-= rate(self, x, j)" }
    refused(folder, "sojourn check my/my.yaml", "the Jacobian's entry d(x')/dx")
  end)

  it("has wrong growth rates caught", function()
    local folder <close> = edited_field { "g[j] = rate(self, x, j)", "g[j] = 1.001 * rate(self, x, j)" }
    refused(folder, "sojourn check my/my.yaml", "the growth rate of 'x'")
  end)

  it("gets log coordinates and stability from its right-hand side alone", function()
    local folder <close> = edited_field({ ".growth = growth,", "" }, { ".jacobian = jacobian,", "" })
    local run = "sojourn run my/my.yaml --no-figures --set options.t_end=1e5 --out "
    must(folder, run .. "long && " .. run .. "built-in --set field=lotka-volterra" ..
      " --set 'params={circulant: [-1, -0.8, -1.3]}' --set 'initial=[0.6, 0.3, 0.1]'")
    local least = math.min(table.unpack(folder:rows("long")[1].log_state))
    assert.is_true(least < -1000)
    check.close(least, math.min(table.unpack(folder:rows("built-in")[1].log_state)), 1e-6, "the least ln x")
    folder:write("run.yaml", "script: stability\nfield: my/my.c\n")
    must(folder, RUN)
    assert.equal("asymptotically stable", folder:rows()[1].stability)
    check.close(folder:rows()[1].lambda, 0.3 / 0.2, 1e-7, "lambda")
  end)

  it("keeps a function of its own that the C library also has", function()
    local own = 'const char *basename(void) { return "r*x*(1 - x)"; }\nconst char *(*volatile line)(void) = basename;\n'
    local source = own .. replaced(LOGISTIC, '"r*x*(1 - x)"', '"%s", line()')
    local folder <close> = logistic("logistic.c", { ["logistic.c"] = source })
    run_logistic(folder, "", 1)
  end)
end)
