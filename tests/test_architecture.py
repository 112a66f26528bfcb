import ast

from tests.command import ROOT

ORDER = ["common", "graphs", "book", "bundling", "partition", "fabric", "rtl", "circuit", "pe"]
ORDER += ["adopt", "dft", "liberty", "layout", "timing", "layout_checks", "yields", "report"]
ORDER += ["config", "searches", "design", "flow", "verification", "sweeps", "api", "cli"]
ORDER += ["__init__", "__main__"]


def test_imports_run_one_way():
    backwards = []
    for file in (ROOT / "diogenes").rglob("*.py"):
        here = file.relative_to(ROOT).parts[1].removesuffix(".py")
        for node in ast.walk(ast.parse(file.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("diogenes"):
                there = f"{node.module}.{node.names[0].name}".split(".")[1]
                if ORDER.index(there) > ORDER.index(here):
                    backwards.append(f"{file.relative_to(ROOT)} imports {node.module}")
    assert backwards == []
