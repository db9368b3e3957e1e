find_package(LLVM 19.1 REQUIRED CONFIG HINTS /usr/lib/llvm-19)

# Loading LLVM's shared library takes longer than most commands do, so the archives come first.
if(TARGET LLVMOrcJIT AND EXISTS ${LLVM_LIBRARY_DIR}/libLLVMOrcJIT.a)
  llvm_map_components_to_libnames(llvm_libraries OrcJIT Passes nativecodegen)
else()
  set(llvm_libraries LLVM)
endif()

primrec_component(codegen primrec_ir primrec_generalised)
target_link_libraries(primrec_codegen PRIVATE ${llvm_libraries})
target_include_directories(primrec_codegen SYSTEM PRIVATE ${LLVM_INCLUDE_DIRS})
