# Embeds every .pr file of this folder, as prelude.h declares them.
file(GLOB files CONFIGURE_DEPENDS *.pr)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
set(PRELUDE_FILES "")
foreach(file IN LISTS files)
  cmake_path(GET file FILENAME name)
  file(READ ${file} text)
  string(APPEND PRELUDE_FILES "    {\"<library>/${name}\", R\"prelude(${text})prelude\"},\n")
endforeach()
configure_file(prelude.cpp.in prelude.cpp @ONLY)

add_library(primrec_prelude STATIC ${CMAKE_CURRENT_BINARY_DIR}/prelude.cpp)
target_include_directories(primrec_prelude PUBLIC ${primrec_SOURCE_DIR})
