-- Adds (sign 1) or subtracts (sign -1) decimal strings, since wei do not fit Lua's numbers. The result is not negative.
local function add_decimal(a, b, sign)
  local digits, carry = {}, 0
  for i = 1, math.max(#a, #b) do
    local sum = (tonumber(a:sub(-i, -i)) or 0) + sign * (tonumber(b:sub(-i, -i)) or 0) + carry
    carry = math.floor(sum / 10)
    digits[i] = sum % 10
  end
  digits[#digits + 1] = math.max(carry, 0)
  return string.match(table.concat(digits):reverse(), '^0*(%d+)$')
end

