set(strict "-Wall -Wextra -pedantic -Werror -I. -Wl,-rpath,.")
set(c_compiler ${CMAKE_C_COMPILER})
if(PRIMREC_SANITIZE)
  # Only the C++ driver links the parts of the sanitizers that the runtime needs.
  set(c_compiler "${CMAKE_CXX_COMPILER} -x c")
  string(APPEND strict " -fsanitize=${PRIMREC_SANITIZE}")
endif()
primrec_test(library primrec_test_shell primrec_plain ${CMAKE_DL_LIBS})
add_dependencies(test_library primrec)
target_compile_definitions(test_library PRIVATE
  PRIMREC_HERE="${CMAKE_CURRENT_SOURCE_DIR}" PRIMREC_IS_SANITIZED=${PRIMREC_IS_SANITIZED}
  PRIMREC_C99="${c_compiler} -std=c99 ${strict}" PRIMREC_CXX11="${CMAKE_CXX_COMPILER} -std=c++11 ${strict}")

# The rest make builds of their own, to which this build's sanitizers would add nothing.
if(PRIMREC_SANITIZE)
  return()
endif()

file(GLOB runtime_sources CONFIGURE_DEPENDS ${primrec_SOURCE_DIR}/runtime/*/*.cpp)
add_library(thread_sanitized_runtime STATIC EXCLUDE_FROM_ALL ${runtime_sources})
# One unit for each folder builds several times faster. Highway's files include themselves, so they stay apart.
set_target_properties(thread_sanitized_runtime PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
list(FILTER runtime_sources EXCLUDE REGEX "/(multiply/kernel|digits/vector)\\.cpp$")
foreach(source IN LISTS runtime_sources)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME group)
  set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
endforeach()
target_compile_options(thread_sanitized_runtime PRIVATE -O1 -fsanitize=thread -ffp-contract=off)
target_include_directories(thread_sanitized_runtime PRIVATE ${primrec_SOURCE_DIR})
target_link_libraries(thread_sanitized_runtime PRIVATE PkgConfig::GMP PkgConfig::MPFR PkgConfig::HWY TBB::tbb)

foreach(script IN ITEMS install fetch_content thread_sanitizer)
  add_test(NAME library.${script} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/scripts/${script}.sh ${primrec_BINARY_DIR})
  set_tests_properties(library.${script} PROPERTIES LABELS slow
    ENVIRONMENT "CC=${CMAKE_C_COMPILER};CXX=${CMAKE_CXX_COMPILER}")
endforeach()
