primrec_component(library primrec_generalised ${CMAKE_DL_LIBS})
