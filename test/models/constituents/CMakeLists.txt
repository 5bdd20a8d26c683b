ampotis_test(constituents RANKS 2 3 6)
