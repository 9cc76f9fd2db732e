"""What tools/freeze_release.py asks of a release. Each release's fixtures keep their own copy of the questions."""

COMMANDS = ["", "reproduce", "claims", "analyse", "analyze", "manage", "handout", "example"]

# These are run on every example, besides the lines below.
ON_EVERY_EXAMPLE = ["analyse {} --json --years 2", "manage {} --json --years 2 --draws 16"]
JSON = [
    "analyse every-key.toml --json --years 1 -p gamma=0.6 -p E=0.25",
    "manage every-key.toml --json",
    "analyse awkward.csv --json",
    "manage awkward.csv --json --years 1",
    "analyze square.csv --json --fecundity last-column --start 1,0,0 --encoding cp1250",
    "analyse square.csv --json --transpose",
    "analyse cestrum.csv --json --select Kitale --select Suam --reference Suam",
    "manage rotation.csv --json --cycle maize,clover,clover --years 4 --target 0.9 --seed 3 --below 50 --above 200",
]
REFUSED = ["analyse missing.csv", "analyse square.csv --years -1", "manage every-key.toml -p unknown=1", "unknown"]

# A command that writes a folder, and what it adds the first time so that a rerun leaves files stale.
FOLDERS = {
    "analyse square.csv": "--format html,docx",
    "reproduce homogeneous -p beta=2 --paper letter": "--format html,docx",
    "handout cestrum --roster roster.csv --encoding cp1250 --seed 2": "--format pdf,docx",
}

# The file and options given to the notebooks of analyse and manage, chosen to reach their branches.
STUDIES = [
    ["analyse", "annual-weed.toml", {"years": 3}],
    ["analyse", "cestrum.csv", {"years": 3, "select": ["Kitale", "Suam"]}],
    ["analyse", "awkward.csv", {"years": 3}],
    ["manage", "annual-weed.toml", {"years": 3, "draws": 16}],
    ["manage", "every-key.toml", {"years": 3, "draws": 16}],
    ["manage", "cestrum.csv", {"years": 3}],
    ["manage", "rotation.csv", {"years": 3, "cycle": ["maize", "clover", "clover"]}],
]

METHODS = ["Model.matrix", "Model.with_parameters"]
SETUP = """
from pathlib import Path
import numpy as np, pandas as pd, sympy as sp, weedpop

def fields(value, names):
    return {name: getattr(value, name) for name in names.split()}

def attributes(value):
    return {key: getattr(value, key) for key in value.to_dict()}

populations = weedpop.read("cestrum.csv", select=["Kitale", "Suam"])
blocks = weedpop.analyse(populations, reference="Suam")
weed = weedpop.analyse(Path("every-key.toml"), years=1, parameters={"gamma": 0.6})
control = weedpop.manage("annual-weed.toml", parameters={"b": 40}, years=1, draws=16)
hopeless = weedpop.manage(weedpop.read("every-key.toml"), years=1, draws=16)
rotation = weedpop.manage("rotation.csv", cycle=["maize", "clover"], years=2)
b, s, plants = sp.symbols("b s plants")
model = weedpop.Model([[s, b / (1 + plants)], [0.1, 0]], ["seeds", "plants"], {"b": 50, "s": 0.5})
sweep = {"b": np.array([2.0, 90.0])}
EIGEN = "growth_rate stable_stage reproductive_value damping_ratio sensitivity elasticity"
STEADY = "density found stable multiplier sensitivity elasticity"
RUN = "density sensitivity elasticity"
"""
EXPRESSIONS = """
[fields(one, "name stages matrix survival fecundity clonal model") for one in populations]
fields(weedpop.read("every-key.toml")[0], "name stages matrix survival fecundity clonal")
isinstance(weedpop.read("every-key.toml")[0].model, weedpop.Model)
weedpop.read("square.csv", transpose=True, fecundity="first-row", start=[1, 0, 0], encoding="utf-8")[0].fecundity
weedpop.read("missing.csv")
[base.__name__ for base in (ValueError, Exception) if issubclass(weedpop.InputError, base)]
[len(blocks), [one.name for one in blocks], blocks[-1].name, blocks["kitale"].growth_rate]
blocks["nowhere"]
blocks.table()
blocks.comparison.table()
blocks.to_dict()["comparison"]
attributes(blocks["Suam"])
[blocks[0].by_stage(), blocks[0].by_flow(), blocks[0].by_parameter()]
attributes(weed[0])
[weed[0].by_stage(), weed[0].by_flow(), weed[0].by_parameter(), weed.comparison]
weed[0].equilibria[0]["density"]
pd.DataFrame(weed[0].equilibria)["multiplier"]
[is_texts(one.all_warnings()) for one in (blocks, weed, control, rotation)]
["<table" in one._repr_html_() for one in (blocks, blocks[0], weed, control, rotation)]
attributes(control)
attributes(hopeless)
attributes(rotation)
[control.thresholds(), rotation.thresholds()]
hopeless.to_dict()["nearest_plan"]
[control.plan["years"], control.plan.get("cost"), control.plan.get("unknown", 7), "chance" in control.plan]
[dict(control.plan), {**rotation.stochastic}, dict(hopeless.nearest_plan.items())]
len(control.plan) == len(control.plan.keys()) == len(control.plan.values())
[list(control.populations[0]["thresholds"]), control.uncertainty["lambda"], rotation.cycle["phases"][0]["name"]]
pd.DataFrame(rotation.populations)["lambda"]
pd.DataFrame(control.alternatives).set_index("name")["cost"]
pd.Series(control.plan)["cost"]
fields(weedpop.eigen_analysis([[0, 2], [0.5, 0.1]]), EIGEN + " reason")
fields(weedpop.eigen_analysis(np.array([[[0, 2], [0.5, 0.1]], [[0, 1], [1, 0]]])), EIGEN)
fields(weedpop.eigen_analysis([[[2]], [[0, 2], [0.5, 0.1]]])[1], EIGEN)
weedpop.eigen_analysis([[[2]], [[0, 2], [0.5, 0.1]]]).growth_rate
[fields(one := weedpop.eigen_analysis([[1, 0], [0, 1]]), EIGEN), bool(one.reason)]
[fields(model, "stages parameters density_dependent"), model.symbolic.tolist() == [[s, b / (1 + plants)], [0.1, 0]]]
[model.matrix(), model.matrix([3, 4], {"b": 10}), model.with_parameters({"s": 0.2}).parameters]
weedpop.Model([[b / (1 + s)]], ["all"], {"b": 2}, densities=["s"]).matrix(density=[3])
[weedpop.project(model, [1, 0], 2), weedpop.project(model, [1, 0], 1, sweep)]
fields(weedpop.transient_sensitivity(model, [1, 0], 2), RUN)
fields(weedpop.transient_sensitivity(model, [1, 0], 3, sweep, last_only=True), RUN)
fields(weedpop.equilibrium(model), STEADY)
fields(weedpop.equilibrium(model, sweep), STEADY)
[fields(one, STEADY) for one in weedpop.all_equilibria(model, {"b": 20})]
""".strip().splitlines()
