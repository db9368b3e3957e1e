# What compiled libraries and embedding programs link with.

# Makes the objects of the libraries that follow into the one archive lib/libFILE.a.
function(primrec_merged_archive target file)
  list(TRANSFORM ARGN REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)
  add_library(${target} STATIC ${objects})
  add_dependencies(${target} ${ARGN})
  set_target_properties(${target} PROPERTIES
    LINKER_LANGUAGE CXX OUTPUT_NAME ${file} DEBUG_POSTFIX "" ARCHIVE_OUTPUT_DIRECTORY $<1:${primrec_BINARY_DIR}/lib>)
endfunction()

set(PRIMREC_RUNTIME_ARCHIVE ${primrec_BINARY_DIR}/lib/libprimrec_runtime.a)
# The archives go to other people's linkers, which cannot read a compiler's own intermediate code.
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION OFF)

# The shared libraries that the runtime needs, by soname, and the folders that a linker would not search for them.
get_target_property(tbb_file TBB::tbb LOCATION)
set(PRIMREC_DEPENDENCIES "")
set(PRIMREC_DEPENDENCY_FOLDERS "")
foreach(file IN LISTS pkgcfg_lib_MPFR_mpfr pkgcfg_lib_GMP_gmp tbb_file)
  file(REAL_PATH ${file} file)
  if(NOT file MATCHES "^(.*)/(lib[^/]*\\.so\\.[0-9]+)[.0-9]*$")
    message(FATAL_ERROR "primrec links GMP, MPFR and oneTBB as shared libraries, but found ${file}")
  endif()
  list(APPEND PRIMREC_DEPENDENCIES ${CMAKE_MATCH_2})
  list(APPEND PRIMREC_DEPENDENCY_FOLDERS ${CMAKE_MATCH_1})
endforeach()
list(APPEND PRIMREC_DEPENDENCIES libstdc++.so.6)
list(REMOVE_DUPLICATES PRIMREC_DEPENDENCY_FOLDERS)
list(REMOVE_ITEM PRIMREC_DEPENDENCY_FOLDERS ${CMAKE_C_IMPLICIT_LINK_DIRECTORIES})
