local check = require "support.check"
local cli = require "support.cli"
local scaffolds = require "support.scaffolds"

local must = scaffolds.must

local function is_clone()
  local folder <close> = cli.folder()
  return folder:shell("test -e " .. cli.quote(cli.source .. "/.git")).status == 0
end

if cli.sanitized or not is_clone() then
  pending("installing is tried from a git clone, in the build without sanitizers")
  return
end

-- It is the last commit that is installed, so a file that was never added shows up here.
describe("an installed tree, moved and without its source,", function()
  local folder

  local function installed(command)
    return must(folder, 'prefix="$PWD/moved" && PATH="$prefix/bin:$PATH" && cd work && ' ..
      'export XDG_CACHE_HOME="$PWD/cache" && ' .. command)
  end

  setup(function()
    folder = cli.folder()
    must(folder, "git clone --quiet " .. cli.quote(cli.source) .. " clone" ..
      " && cmake -S clone -B clone/build -DCMAKE_BUILD_TYPE=None && cmake --build clone/build -j \"$(nproc)\"" ..
      ' && cmake --install clone/build --prefix "$PWD/first" && rm -rf clone && mv first moved && mkdir work')
    folder:write("work/logistic.c", scaffolds.documented("c", "logistic"))
  end)

  teardown(function() local _ <close> = folder end)

  it("runs the main job", function()
    installed('sojourn run "$prefix/share/doc/sojourn/configs/resonance.yaml" --out main')
    must(folder, "sojourn run " .. cli.quote(cli.source .. "/configs/resonance.yaml") .. " --no-figures --out built")
    local rows, expected = folder:rows("work/main"), folder:rows("built")
    assert.is_true(#rows > 0 and #rows == #expected)
    for i, row in ipairs(rows) do check.close(row.period, expected[i].period, 1e-7, "period") end
  end)

  for _, kind in ipairs(scaffolds.kinds) do
    it("makes and runs the " .. kind .. " scaffold", function()
      installed(("sojourn new KIND my-KIND && sojourn run my-KIND/my-KIND.yaml"):gsub("KIND", kind))
      scaffolds.check[kind](folder:rows("work/runs/my-" .. kind))
    end)
  end

  it("builds a plugin through pkg-config", function()
    folder:write("work/pc.yaml", scaffolds.logistic("logistic.so"))
    installed('export PKG_CONFIG_PATH="$prefix/share/pkgconfig" && ' .. scaffolds.documented("sh", "pkg-config") ..
      "sojourn run pc.yaml")
    scaffolds.check_logistic(folder:rows("work/runs/pc"), 1)
  end)

  it("builds a plugin through the CMake package", function()
    folder:write("work/CMakeLists.txt", scaffolds.documented("cmake", "find_package"))
    folder:write("work/cm.yaml", scaffolds.logistic("build/logistic.so"))
    installed('cmake -S . -B build -DCMAKE_PREFIX_PATH="$prefix" && cmake --build build && sojourn run cm.yaml')
    scaffolds.check_logistic(folder:rows("work/runs/cm"), 1)
  end)

  it("has every plugin and script, from a path with spaces and through a link", function()
    local listed = installed("cp -r ../moved 'a copy' && ln -s 'a copy/bin/sojourn' link && ./link list").out
    assert.equal(must(folder, "sojourn list").out, listed)
    installed("./link new field linked && XDG_CACHE_HOME=$PWD/other ./link run linked/linked.yaml")
    scaffolds.check.field(folder:rows("work/runs/linked"))
  end)

  it("has a man page with every command and flag of --help", function()
    local page, help = folder:read("moved/share/man/man1/sojourn.1"):gsub("\\%-", "-"), installed("sojourn --help").out
    for command in help:gmatch("\n  (sojourn %l+)") do check.contains(page, command) end
    for flag in help:gmatch("%-%-[%l-]+") do check.contains(page, flag) end
  end)

  it("has annotations for every function of the module", function()
    local sj = require "sojourn"
    local meta = folder:read("moved/share/sojourn/lib/meta.lua")
    local field = sj.field("lotka-volterra", { circulant = { -1 } })
    local classes = { ["sj."] = sj, ["Field:"] = debug.getmetatable(field).__index,
      ["Flow:"] = debug.getmetatable(sj.flow(field, { initial = { 1 } })).__index }
    for prefix, members in pairs(classes) do
      for name, member in pairs(members) do
        local is_function = type(member) == "function"
        check.contains(meta, is_function and ("function %s%s("):format(prefix, name) or "@field " .. name)
      end
    end
  end)
end)
