# Gives the targets batten::batten, which is shared, and batten::static.
include(CMakeFindDependencyMacro)
find_dependency(Threads)
include(${CMAKE_CURRENT_LIST_DIR}/batten-targets.cmake)
