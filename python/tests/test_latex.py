"""What Jupyter shows of every operation's result is valid for KaTeX, which `NODE_PATH` must lead to."""

import inspect
import json
import shutil
import subprocess

import pytest
import ringmat

RENDER = """
const katex = require("katex");
for (const formula of JSON.parse(require("fs").readFileSync(0))) {
    katex.renderToString(formula, {displayMode: true, strict: "error"});
}
"""
MATRICES = [
    ("[[2, 1/3], [1/3, 5]]", {}),
    ("[[2, 4], [4, 3]]", {"mod": 7}),
    ("[[z^-1 + 2, 1], [1, sqrt(2)*I*z + 7]]", {}),
    ("[[z^2 - 3*z + 1, 0], [0, z]]", {}),
    ("[[z, g[0, 1]*x_α], [0, 1/z]]", {}),
    ("[[z, y''/(a_b_c + m(t)*é)], [0, 1/z]]", {"symbols": ["m"]}),
    ("[[1 + z_1, z_1^-1 + 2], [z_1, 2]]", {}),
    ("Matrix(0, 0, [])", {}),
]
EXTRAS = {"birkhoff": [{"var": "z"}, {"steps": True, "inverses": True}], "wiener_hopf": [{"radius": "inf"}]}


def results(name):
    function = getattr(ringmat, name)
    count = 2 if "b" in inspect.signature(function).parameters else 1
    for text, options in MATRICES:
        for extra in [{}, *EXTRAS.get(name, [])]:
            try:
                yield function(*[text] * count, **options, **extra)
            except (ringmat.InputError, ringmat.NoResultError):
                continue


@pytest.mark.parametrize("name", [name for name in ringmat.__all__ if name.islower() and name != "verify"])
def test_every_operation(name):
    if not shutil.which("node") or subprocess.run(["node", "-e", 'require("katex")'], capture_output=True).returncode:
        pytest.skip("it needs Node.js and KaTeX")
    found = list(results(name))
    formulas = [result._repr_latex_().strip("$") for result in found if hasattr(result, "_repr_latex_")]
    done = subprocess.run(["node", "-e", RENDER], input=json.dumps(formulas), text=True, capture_output=True)
    assert found and done.returncode == 0, done.stderr[-1500:]
