find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19)

primrec_component(aot primrec_lower primrec_optimize primrec_codegen fmt::fmt ${CMAKE_DL_LIBS})
target_include_directories(primrec_aot SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})

list(JOIN PRIMREC_DEPENDENCIES "\",\"" dependencies)
list(JOIN PRIMREC_DEPENDENCY_FOLDERS "\",\"" folders)
set_property(SOURCE linker.cpp PROPERTY COMPILE_DEFINITIONS
  PRIMREC_DEPENDENCIES="${dependencies}" PRIMREC_DEPENDENCY_FOLDERS="${folders}"
  PRIMREC_IS_SANITIZED=${PRIMREC_IS_SANITIZED})

file(GLOB templates CONFIGURE_DEPENDS templates/*)
set_property(SOURCE embedded.cpp PROPERTY COMPILE_DEFINITIONS
  PRIMREC_RUNTIME_ARCHIVE="${PRIMREC_RUNTIME_ARCHIVE}" PRIMREC_TEMPLATES="${CMAKE_CURRENT_SOURCE_DIR}/templates")
set_property(SOURCE embedded.cpp PROPERTY OBJECT_DEPENDS ${PRIMREC_RUNTIME_ARCHIVE} ${templates})
add_dependencies(primrec_aot primrec_runtime)
