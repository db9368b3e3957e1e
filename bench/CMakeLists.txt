# Peers written in C are built as an expert would build them.
set(CMAKE_C_FLAGS_RELEASE "-O3 -march=native -DNDEBUG")
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${primrec_BINARY_DIR}/bench)

find_library(ARB_LIBRARY NAMES flint-arb arb REQUIRED)
find_library(FLINT_LIBRARY flint REQUIRED)
add_library(primrec_arb INTERFACE)
target_link_libraries(primrec_arb INTERFACE ${ARB_LIBRARY} ${FLINT_LIBRARY} PkgConfig::MPFR PkgConfig::GMP)

# Makes the calling folder's C++ and C sources the program bench_NAME, linked with the targets that follow.
function(primrec_bench name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp *.c)
  add_executable(bench_${name} ${sources})
  target_link_libraries(bench_${name} PRIVATE primrec_bench_harness ${ARGN})
endfunction()

# Makes peers/NAME.c the program peer_NAME, which bench_BENCH runs as a whole process.
function(primrec_peer bench name)
  add_executable(peer_${name} peers/${name}.c)
  target_link_libraries(peer_${name} PRIVATE ${ARGN})
  add_dependencies(bench_${bench} peer_${name})
endfunction()

primrec_add_folders(${CMAKE_CURRENT_SOURCE_DIR})
