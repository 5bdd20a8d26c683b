ampotis_test(restart RANKS 3)
