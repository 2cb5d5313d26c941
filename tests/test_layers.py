"""Imports run one way: a module may import only from its own package and from those listed before it."""

import ast

from samples import ROOT

LAYERS = """
checker errors numerics graphs model results readers search jordan methods commands fast plots
testing cli __main__
""".split()  # noqa: SIM905


def test_imports_run_one_way():
    upward = set()
    for path in (ROOT / "certdwell").rglob("*.py"):
        parts = path.relative_to(ROOT / "certdwell").with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts) and parts != ("__init__",):
                targets = [node.module.split(".")[0]] if node.module else [alias.name for alias in node.names]
                upward |= {
                    (parts[0], target)
                    for target in targets
                    if target != "__version__" and LAYERS.index(target) > LAYERS.index(parts[0])
                }
    assert upward == set()
