primrec_component(multiply primrec_support PkgConfig::GMP)
# Highway's headers are enough; kernel.cpp says why its library is left out.
target_include_directories(primrec_multiply SYSTEM PRIVATE ${HWY_INCLUDE_DIRS})
# The modular arithmetic counts on each rounding happening where it is written.
set_source_files_properties(kernel.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=off)
