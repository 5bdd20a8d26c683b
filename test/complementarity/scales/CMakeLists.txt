ampotis_test(scales RANKS 2)
