/* LLVM has hundreds of static initialisers, which take a third of a short command's time. This takes them
   out of the start of the process; codegen::Target runs them when LLVM is first needed. */
SECTIONS {
  .llvm_init_array : {
    primrec_llvm_initializers_begin = .;
    KEEP(*/libLLVM*.a:*(.init_array .init_array.*))
    primrec_llvm_initializers_end = .;
  }
} INSERT BEFORE .init_array;
