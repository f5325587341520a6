-- An experiment's `pairs`. Lua's own order differs between states, and a sum taken in that order
-- would depend on which thread ran the point.
local unordered, next, type, rawget, sort, metatable_of = pairs, next, type, rawget, table.sort, debug.getmetatable

local RANKS = { number = 1, string = 2, boolean = 3 }

---Numbers, text, false, true, and last the keys that have no order.
---@param a any
---@param b any
---@return boolean
local function before(a, b)
  local rank, other = RANKS[type(a)] or 4, RANKS[type(b)] or 4
  if rank ~= other then return rank < other end
  if rank == 3 then return b and not a end
  return rank < 3 and a < b
end

---@param map table
---@return any[]
local function sorted_keys(map)
  local keys, count, all_text, is_list = {}, 0, true, true
  for key in next, map do
    count = count + 1
    keys[count], all_text, is_list = key, all_text and type(key) == "string", is_list and key == count
  end
  if not is_list then sort(keys, not all_text and before or nil) end
  return keys
end

---@param map table
---@return function, any, any
return function(map)
  if type(map) ~= "table" then error(("bad argument #1 to 'pairs' (table expected, got %s)"):format(type(map)), 2) end
  local metatable = metatable_of(map)
  if metatable and rawget(metatable, "__pairs") then return unordered(map) end
  local keys, i = sorted_keys(map), 0
  return function()
    while i < #keys do
      i = i + 1
      local value = rawget(map, keys[i])
      if value ~= nil then return keys[i], value end
    end
    return nil
  end, map, nil
end
