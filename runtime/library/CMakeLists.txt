primrec_component(library primrec_real ${CMAKE_DL_LIBS})
