ampotis_test(core RANKS 3 4)
