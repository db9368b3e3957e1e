# The library behind include/primrec.
primrec_component(driver primrec_lower primrec_optimize primrec_engine primrec_generalised primrec_words fmt::fmt)
target_compile_features(primrec_driver PUBLIC cxx_std_20)
add_library(primrec::embed ALIAS primrec_driver)

find_package(CLI11 REQUIRED)
pkg_check_modules(EDIT REQUIRED IMPORTED_TARGET libedit)

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp commands/*.cpp repl/*.cpp)
add_executable(primrec ${sources})
target_link_libraries(primrec PRIVATE primrec_driver primrec_aot primrec_explain CLI11::CLI11 PkgConfig::EDIT)
set_target_properties(primrec PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${primrec_BINARY_DIR})
target_compile_definitions(primrec PRIVATE PRIMREC_VERSION="${primrec_VERSION}")
# Most commands take less time than loading LLVM's code does. So drop what is unused, and fix the addresses,
# which spares the loader 100,000 relocations.
target_link_options(primrec PRIVATE -no-pie LINKER:--as-needed,--gc-sections)
