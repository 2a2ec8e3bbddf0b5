# Zig's Clang, for `zig_target`. The variable ZIG of the environment names the program.
set(CMAKE_C_COMPILER $ENV{ZIG} cc -target ${zig_target})
set(CMAKE_C_FLAGS_INIT "-g0 -fno-sanitize=undefined") # which it has unless it is told otherwise
