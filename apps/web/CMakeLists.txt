# The library as WebAssembly, with the module and the page beside it in web/.
set(folder ${PROJECT_BINARY_DIR}/web)
add_executable(batten_web binding.c)
target_link_libraries(batten_web PRIVATE batten_static)
set_target_properties(batten_web PROPERTIES OUTPUT_NAME batten-core SUFFIX .js RUNTIME_OUTPUT_DIRECTORY ${folder})

# batten.js loads the code itself, so the core needs no support for Node, and must not assert that it is in a browser.
# Lack of memory must come back from malloc, so that it becomes an error like any other.
target_link_options(batten_web PRIVATE --no-entry -sMODULARIZE -sEXPORT_ES6 -sASSERTIONS=0 -sENVIRONMENT=web,worker -sALLOW_MEMORY_GROWTH
                    -sABORTING_MALLOC=0 -sMAXIMUM_MEMORY=2GB -sTOTAL_STACK=8MB -sFORCE_FILESYSTEM
                    -sEXPORTED_FUNCTIONS=_malloc,_free -sEXPORTED_RUNTIME_METHODS=FS,UTF8ToString)

foreach(name batten.js batten.d.ts call.js files.js package.json page/index.html page/page.js page/worker.js page/stage.js page/tree.js)
  get_filename_component(own ${name} NAME)
  configure_file(${name} ${folder}/${own} COPYONLY)
endforeach()
configure_file(${PROJECT_SOURCE_DIR}/examples/pulley.step ${folder}/pulley.step COPYONLY)
