# With PRIMREC_FUZZ the targets are libFuzzer programs, and the front end is instrumented for them:
#   cmake -S . -B build-fuzz -G Ninja -DCMAKE_CXX_COMPILER=clang++-19 -DPRIMREC_FUZZ=ON
#   cmake --build build-fuzz --target fuzz_checker && mkdir -p build-fuzz/corpus
#   build-fuzz/test/fuzz/fuzz_checker -dict=test/fuzz/tokens.dict -max_len=600 build-fuzz/corpus test/files
# Without it, they try a fixed series of random edits of the same samples.
option(PRIMREC_FUZZ "Build the fuzz targets with libFuzzer, which needs clang" OFF)

if(PRIMREC_FUZZ)
  set(instrumentation -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all -O1 -g1)
  foreach(phase IN ITEMS syntax check lower)
    target_compile_options(primrec_${phase} PRIVATE ${instrumentation})
  endforeach()
  target_link_options(primrec_syntax INTERFACE -fsanitize=address,undefined)
else()
  add_library(primrec_fuzz_main OBJECT seeded_main.cpp)
  target_link_libraries(primrec_fuzz_main PRIVATE primrec_syntax)
endif()

add_library(primrec_fuzz_properties STATIC properties.cpp)
target_link_libraries(primrec_fuzz_properties PUBLIC primrec_lower)

foreach(name IN ITEMS parser mgrf checker)
  add_executable(fuzz_${name} ${name}.cpp)
  target_link_libraries(fuzz_${name} PRIVATE primrec_fuzz_properties)
  set(arguments test/files)
  if(PRIMREC_FUZZ)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    set(corpus ${CMAKE_CURRENT_BINARY_DIR}/corpus_${name})
    file(MAKE_DIRECTORY ${corpus})
    list(PREPEND arguments -seed=1 -runs=20000 -max_len=600 -dict=test/fuzz/tokens.dict ${corpus})
  else()
    target_link_libraries(fuzz_${name} PRIVATE primrec_fuzz_main)
  endif()
  add_test(NAME fuzz_${name} COMMAND fuzz_${name} ${arguments} WORKING_DIRECTORY ${primrec_SOURCE_DIR})
endforeach()
