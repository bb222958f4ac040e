return describe(ARGV[2])
