# The library behind include/primrec.
primrec_component(driver primrec_lower primrec_optimize primrec_engine primrec_generalised primrec_words fmt::fmt)
target_compile_features(primrec_driver PUBLIC cxx_std_20)
add_library(primrec::embed ALIAS primrec_driver)

find_package(CLI11 REQUIRED)
pkg_check_modules(EDIT REQUIRED IMPORTED_TARGET libedit)

file(GLOB sources CONFIGURE_DEPENDS cli/*.cpp commands/*.cpp repl/*.cpp)
add_executable(primrec ${sources})
target_link_libraries(primrec PRIVATE primrec_driver primrec_aot primrec_expand primrec_explain
                      CLI11::CLI11 PkgConfig::EDIT)
set_target_properties(primrec PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${primrec_BINARY_DIR})
target_compile_definitions(primrec PRIVATE PRIMREC_VERSION="${primrec_VERSION}")
set_property(SOURCE cli/main.cpp PROPERTY COMPILE_DEFINITIONS PRIMREC_IS_SANITIZED=${PRIMREC_IS_SANITIZED})
# Most commands take less time than loading LLVM's code does. So drop what is unused, and fix the addresses,
# which spares the loader 100,000 relocations.
target_link_options(primrec PRIVATE -no-pie LINKER:--as-needed,--gc-sections)

include(CheckLinkerFlag)
# Keeps cold code apart. GNU ld does so unasked, and warns about the flag.
set(group_text LINKER:-z,keep-text-section-prefix)
check_linker_flag(CXX "LINKER:--fatal-warnings;${group_text}" PRIMREC_LINKER_CAN_GROUP_TEXT)
if(PRIMREC_LINKER_CAN_GROUP_TEXT)
  target_link_options(primrec PRIVATE ${group_text})
endif()

set(defer_llvm -T${CMAKE_CURRENT_SOURCE_DIR}/cli/defer_llvm.ld)
# The probe has no LLVM in it, and lld refuses the empty section unless RELRO is off.
check_linker_flag(CXX "${defer_llvm};LINKER:-z,norelro" PRIMREC_LINKER_CAN_INSERT)
get_target_property(llvm_libraries primrec_codegen LINK_LIBRARIES)
if(PRIMREC_LINKER_CAN_INSERT AND LLVMOrcJIT IN_LIST llvm_libraries)
  target_link_options(primrec PRIVATE ${defer_llvm})
endif()
