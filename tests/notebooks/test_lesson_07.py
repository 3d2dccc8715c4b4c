from harness import results


def test_the_simulated_bearings_of_07_give_back_their_truth(default_run):
    fit = results(default_run("07")[1])
    assert fit["shape_low"] < 2.5 < fit["shape_high"]
