ampotis_test(report RANKS 2)
