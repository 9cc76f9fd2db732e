"""Which warnings reach the terminal, and that those make sense without the rest."""

from weedpop import analyse, manage


def test_a_missing_damping_ratio_is_an_aside_but_missing_elasticities_are_not(write):
    single = analyse(write("from,to,value\nplant,plant,1.5"))
    assert "damping ratio is undefined" in " ".join(single.all_warnings())
    assert "damping ratio is undefined" not in " ".join(single.all_warnings(asides=False))
    tied = analyse(write("from,to,value\nseed,seed,0.5\nplant,plant,0.5"))
    assert "repeated eigenvalue" in " ".join(tied.all_warnings(asides=False))


def test_an_aside_on_the_fate_stays_one_under_a_rotation(tmp_path):
    path = tmp_path / "weed.toml"
    path.write_text('stages = ["n", "m"]\nstart = [1, 1]\nmatrix = [["2 / (1 + n)", 0], [0, 0.5]]')
    study, aside = manage(path, cycle=["none"]), "Under the rotation: Stages that end up empty have no elasticities."
    assert aside in study.all_warnings()
    assert aside not in study.all_warnings(asides=False)


def test_a_year_left_out_is_reported_with_what_leaves_it_out(write):
    study = manage(write("population,from,to,value\nwet,a,a,2\ndry,a,a,0.5\nlost,a,a,NA"))
    assert "Stochastic growth leaves out the 1 population" in " ".join(study.all_warnings(asides=False))
