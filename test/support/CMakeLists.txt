primrec_component(test_support doctest::doctest PkgConfig::GMP)
