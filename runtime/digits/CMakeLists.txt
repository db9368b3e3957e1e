primrec_component(digits primrec_exact)
# Highway includes this file once for each instruction set.
set_source_files_properties(vector.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
