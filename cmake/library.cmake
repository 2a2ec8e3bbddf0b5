# The library. Its objects make the shared and the static form, and serve the tests that need its inside.
find_path(BATTEN_STB_DIR stb_image.h PATH_SUFFIXES stb REQUIRED)
if(BATTEN_VULKAN)
  find_path(BATTEN_VOLK_DIR volk.c PATH_SUFFIXES volk REQUIRED)
  find_program(BATTEN_GLSLC glslc REQUIRED)
endif()

# What the C library is made of, here. A Windows program carries its threads within it.
if(WIN32)
  set(needs -static -pthread)
elseif(NOT EMSCRIPTEN)
  find_package(Threads REQUIRED)
  set(needs Threads::Threads m ${CMAKE_DL_LIBS})
endif()

add_custom_target(batten_shaders)

# Compiles shaders into lists of words that a target's sources include as NAME.inc.
function(batten_embed_shaders target)
  set(folder ${CMAKE_CURRENT_BINARY_DIR}/spirv)
  file(MAKE_DIRECTORY ${folder})
  file(GLOB shared ${batten_SOURCE_DIR}/shaders/*.glsl ${batten_SOURCE_DIR}/shaders/*.h)
  foreach(shader ${ARGN})
    get_filename_component(name ${shader} NAME)
    add_custom_command(
      OUTPUT ${folder}/${name}.inc
      COMMAND ${BATTEN_GLSLC} -O -Werror -mfmt=c -I ${batten_SOURCE_DIR}/shaders ${shader} -o ${folder}/${name}.inc
      DEPENDS ${shader} ${shared})
    list(APPEND outputs ${folder}/${name}.inc)
  endforeach()
  add_custom_target(${target}_shaders DEPENDS ${outputs})
  add_dependencies(${target} ${target}_shaders)
  add_dependencies(batten_shaders ${target}_shaders)
  target_include_directories(${target} PRIVATE ${folder})
endfunction()

# The one piece of GLSL that a caller's shaders include lies beside the headers.
configure_file(shaders/frame.glsl include/batten/frame.glsl COPYONLY)

add_library(batten_inside INTERFACE)
target_include_directories(batten_inside INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_include_directories(batten_inside SYSTEM INTERFACE ${BATTEN_VOLK_DIR} ${BATTEN_STB_DIR})
target_link_libraries(batten_inside INTERFACE ${needs})

# The calls to the operating system. The command has its own copy, since the library's is hidden.
if(WIN32)
  file(GLOB platform base/platform/windows/*.c)
else()
  file(GLOB platform base/platform/posix/*.c)
endif()
if(EMSCRIPTEN)
  list(FILTER platform EXCLUDE REGEX "/programs.c$")
endif()
add_library(batten_platform OBJECT ${platform} base/platform/alone.c base/platform/sort.c)
set_target_properties(batten_platform PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_compile_definitions(batten_platform PRIVATE BATTEN_PREFIX="${CMAKE_INSTALL_PREFIX}")
target_link_libraries(batten_platform PUBLIC batten_inside)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} base/*.c geom/*.c compute/*.c engine/*.c formats/*.c)
list(FILTER sources EXCLUDE REGEX "^base/platform/")
if(BATTEN_VULKAN)
  list(REMOVE_ITEM sources engine/without_vulkan.c)
else()
  list(FILTER sources EXCLUDE REGEX "^(compute/vulkan|engine/frame|engine/render)/|/(engine_vulkan|record|resident|png).c$")
  list(APPEND sources engine/render/view.c)
endif()

file(GLOB shaders CONFIGURE_DEPENDS shaders/*.comp shaders/*.vert shaders/*.frag)
# The CPU kernel is written once, and compiled for each width of vector.
set(kernels ${PROJECT_SOURCE_DIR}/compute/cpu/kernel.c)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(sets avx2 avx512dq)
  set(widths 8 16)
  foreach(set lanes IN ZIP_LISTS sets widths)
    set(kernel ${PROJECT_BINARY_DIR}/kernel_${set}.c)
    file(CONFIGURE OUTPUT ${kernel} CONTENT "#include \"compute/cpu/kernel.c\"\n")
    set_source_files_properties(${kernel} PROPERTIES COMPILE_FLAGS "-m${set} -mfma -DLANES=${lanes}")
    list(APPEND kernels ${kernel})
  endforeach()
endif()
set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
if(MINGW AND CMAKE_C_COMPILER_ID STREQUAL "GNU")
  # Its GCC 12 crashes on wide vectors unless it optimises.
  set_property(SOURCE ${kernels} APPEND PROPERTY COMPILE_OPTIONS $<$<NOT:$<CONFIG:Release,>>:-O1>)
endif()

if(EMSCRIPTEN AND CMAKE_BUILD_TYPE STREQUAL "Release")
  # The module is downloaded, so what takes little of the time is made small.
  set(seldom_hot
      "formats/(json|nurbs|tables)/" "formats/(cad_|read|importer)" "engine/loft/" "geom/(blend|fit|lagrange|shape|through)"
      "formats/meshes/(3mf|formats|glb|regions|scene|split)" "formats/cad/(assembly|build|references|statements|tree|wires)"
      "formats/step/(instances|products|properties|structure|styles)" "formats/iges/(groups|iges|names|uses)"
      "engine/brep/(build|caps|gaps|selection|topology)" "engine/model/(arrangement|changes|findings|model|parts)"
      "engine/plan/(findings|grids|plan)" "engine/mesh/(engine|mesh|origin|update|wires)" "base/(failure|paths)")
  foreach(pattern ${seldom_hot})
    set(small ${sources})
    list(FILTER small INCLUDE REGEX "^${pattern}")
    set_source_files_properties(${small} PROPERTIES COMPILE_OPTIONS -Oz)
  endforeach()
endif()
add_library(batten_objects OBJECT ${sources} ${kernels})
set_target_properties(batten_objects PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
# A program that fetches batten and sets no build type should still get its speed.
target_compile_options(batten_objects PRIVATE -ffp-contract=off $<$<CONFIG:>:-O3>)
target_link_libraries(batten_objects PUBLIC batten_inside)
target_compile_definitions(batten_objects PRIVATE BATTEN_BUILDING)
if(BATTEN_VULKAN)
  batten_embed_shaders(batten_objects ${shaders})
endif()

# The typeface of the legends and of the viewer's panel is compiled in, as font.inc.
add_library(batten_font INTERFACE)
find_file(BATTEN_FONT NAMES OpenSans-Regular.ttf DejaVuSans.ttf PATHS /usr/share/fonts
          PATH_SUFFIXES truetype/open-sans open-sans truetype/dejavu dejavu TTF DOC "A TrueType file" NO_CMAKE_FIND_ROOT_PATH)
if(BATTEN_FONT)
  file(READ ${BATTEN_FONT} bytes HEX)
  string(REGEX REPLACE "(..)" "0x\\1," bytes ${bytes})
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/font/font.inc CONTENT "{${bytes}}\n")
  target_include_directories(batten_font INTERFACE ${PROJECT_BINARY_DIR}/font)
  target_compile_definitions(batten_font INTERFACE BATTEN_HAS_FONT)
else()
  message(STATUS "batten: neither Open Sans nor DejaVu Sans was found, so text will be plain; BATTEN_FONT can name another")
endif()
target_link_libraries(batten_objects PRIVATE batten_font)

set(objects $<TARGET_OBJECTS:batten_objects> $<TARGET_OBJECTS:batten_platform>)
if(EMSCRIPTEN)
  add_library(batten STATIC ${objects})
else()
  add_library(batten SHARED ${objects})
endif()
set_target_properties(batten PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

# The static library is one object, with all but the API made local, so that its names cannot clash with a program's.
set(merged ${PROJECT_BINARY_DIR}/batten_merged.o)
if(APPLE)
  separate_arguments(driver UNIX_COMMAND "${CMAKE_C_COMPILER_ARG1}")
  set(merging COMMAND ${CMAKE_C_COMPILER} ${driver} -r -nostdlib ${objects} -o ${merged})
else()
  set(merging COMMAND ${CMAKE_LINKER} -r ${objects} -o ${merged}
              COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=batten_* --keep-global-symbol=__* ${merged})
endif()
if(EMSCRIPTEN OR WIN32)
  # Merging breaks the tables by which Windows unwinds the stack.
  add_library(batten_static STATIC ${objects})
else()
  add_custom_command(OUTPUT ${merged} ${merging} DEPENDS batten_objects batten_platform ${objects} COMMAND_EXPAND_LISTS VERBATIM)
  add_library(batten_static STATIC ${merged})
endif()

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/exports.map CONTENT "{ global: batten_*; local: *; };\n")
  target_link_options(batten PRIVATE LINKER:--version-script=${PROJECT_BINARY_DIR}/exports.map)
  # The helper threads outlive a call, so the library must not be unloaded under them.
  target_link_options(batten PRIVATE LINKER:-z,nodelete)
elseif(WIN32)
  set_target_properties(batten PROPERTIES PREFIX "")
endif()
if(NOT EMSCRIPTEN)
  set_target_properties(batten_static PROPERTIES OUTPUT_NAME batten)
endif()
set_target_properties(batten_static PROPERTIES EXPORT_NAME static LINKER_LANGUAGE C)
foreach(target batten batten_static)
  target_link_libraries(${target} PRIVATE ${needs})
  target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                 $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>
                                                 $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
endforeach()
add_library(batten::batten ALIAS batten)
add_library(batten::static ALIAS batten_static)
