# x86-64 Windows, with MinGW's libraries. Its programs run under Wine.
# Clang compiles it, because GCC is slow with base/vec.h where it cannot choose AVX2 at run time.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
set(CMAKE_C_COMPILER clang)
set(CMAKE_C_COMPILER_TARGET x86_64-w64-mingw32)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)
file(GLOB runtime /usr/lib/gcc/x86_64-w64-mingw32/*-posix)
set(CMAKE_EXE_LINKER_FLAGS_INIT -L${runtime})
set(CMAKE_SHARED_LINKER_FLAGS_INIT -L${runtime})
set(CMAKE_CROSSCOMPILING_EMULATOR wine)
