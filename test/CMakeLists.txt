find_package(doctest REQUIRED)

# Makes the calling folder's sources the doctest program test_NAME, linked with the targets that follow.
function(primrec_test name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(test_${name} ${sources})
  target_link_libraries(test_${name} PRIVATE primrec_test_support ${ARGN})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${primrec_BINARY_DIR}/test)
  add_test(NAME ${name} COMMAND test_${name} WORKING_DIRECTORY ${primrec_SOURCE_DIR})
endfunction()

# Optimising the tests themselves costs more build time than it saves.
add_compile_options(-O0)
primrec_add_folders(${CMAKE_CURRENT_SOURCE_DIR})
