ampotis_test(open_boundaries RANKS 2 3 4)
