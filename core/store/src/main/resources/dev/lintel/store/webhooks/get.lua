local id = ARGV[2]

return describe(id)
