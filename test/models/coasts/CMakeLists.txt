ampotis_test(coasts RANKS 2 3)
