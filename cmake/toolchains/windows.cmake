# x86-64 Windows, with MinGW's libraries. Its programs run under Wine.
# Clang compiles it, because GCC is slow with base/vec.h where it cannot choose AVX2 at run time.
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR x86_64)
set(CMAKE_C_COMPILER clang)
set(CMAKE_C_COMPILER_TARGET x86_64-w64-mingw32)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)
set(CMAKE_CROSSCOMPILING_EMULATOR wine)

# Only the Universal C Runtime can give a thread its own locale. MinGW is made to use it by giving it the old one's name.
file(CREATE_LINK /usr/x86_64-w64-mingw32/lib/libucrt.a ${CMAKE_BINARY_DIR}/libmsvcrt.a SYMBOLIC)
set(CMAKE_C_FLAGS_INIT -D_UCRT)
set(old_names -Wl,--defsym=_setjmp=__intrinsic_setjmp) # that its threads use

file(GLOB runtime /usr/lib/gcc/x86_64-w64-mingw32/*-posix)
set(CMAKE_EXE_LINKER_FLAGS_INIT "-L${CMAKE_BINARY_DIR} -L${runtime} ${old_names}")
set(CMAKE_SHARED_LINKER_FLAGS_INIT ${CMAKE_EXE_LINKER_FLAGS_INIT})
