ampotis_test(drying RANKS 2 3)
