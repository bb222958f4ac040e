return read(ARGV[2])
