def test_the_simulated_log_of_06_gives_back_its_truth(default_run):
    names = default_run("06")[0].names
    unmerged, merged = (row for _, row in names["compared"].iterrows())
    for name, truth in [("mtbf", 1 / names["true_rates"].sum()), ("mttr", names["true_mttr"])]:
        assert unmerged[f"{name}_high"] < merged[f"{name}_low"] < truth < merged[f"{name}_high"]
