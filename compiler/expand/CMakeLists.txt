foreach(part naturals codes reals)
  file(READ ${part}.pr ${part})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${part}.pr)
endforeach()
file(CONFIGURE OUTPUT definitions_text.inc CONTENT "R\"pr(@naturals@@codes@@reals@)pr\"\n" @ONLY)

primrec_component(expand primrec_lower primrec_optimize primrec_generalised)
target_include_directories(primrec_expand PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
