primrec_component(support Threads::Threads TBB::tbb)
