primrec_component(multiply primrec_support PkgConfig::GMP PkgConfig::HWY)
