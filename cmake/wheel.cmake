# What the Python package holds beside its own files. A wheel cannot hold links, so the library has one name.
set_property(TARGET batten PROPERTY VERSION)
set_property(TARGET batten PROPERTY SOVERSION)
foreach(target batten batten_command batten-import batten-view)
  if(TARGET ${target})
    install(TARGETS ${target} DESTINATION batten/_native)
  endif()
endforeach()

# The empty window offers these.
if(TARGET batten-view)
  install(DIRECTORY examples DESTINATION batten FILES_MATCHING REGEX "[.](step|csv|json)$" PATTERN animate EXCLUDE
          PATTERN __pycache__ EXCLUDE)
endif()
