primrec_component(optimize primrec_ir primrec_series_passes primrec_real)
file(GLOB parts CONFIGURE_DEPENDS */*.cpp)
target_sources(primrec_optimize PRIVATE ${parts})
