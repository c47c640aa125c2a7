"""List what a release lets programs import, for `test_released_names.py`.

    python -m tests.installation.public_names CHECKOUT > tests/installation/releases/VERSION.txt

A line holds a module and its public names, with each plain function's parameters in brackets.
"""

import ast
import sys
from pathlib import Path

PACKAGES = ("approvals", "calculations", "portal")
# Read by Django or by logging, and of no use to a program.
WIRING = {"logger", "register", "router"}


def parameters(function):
    names = [each.arg for each in function.args.args if each.arg not in ("self", "cls")]
    if function.args.kwonlyargs:
        names += ["*", *(each.arg for each in function.args.kwonlyargs)]
    return f"({','.join(names)})"


def names_in(body, in_class=False):
    for node in body:
        if isinstance(node, ast.FunctionDef):
            yield node.name + ("" if in_class or node.decorator_list else parameters(node))
        elif isinstance(node, ast.ClassDef) and not in_class:
            yield node.name
            yield from (f"{node.name}.{name}" for name in names_in(node.body, in_class=True))
        elif isinstance(node, ast.Assign | ast.AnnAssign) and node.value and not in_class:
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            for target in targets:
                parts = target.elts if isinstance(target, ast.Tuple) else [target]
                names = (part.id for part in parts if isinstance(part, ast.Name))
                yield from (name for name in names if name not in WIRING)


def lines(checkout):
    for path in sorted(path for each in PACKAGES for path in (checkout / each).rglob("*.py")):
        parts = path.relative_to(checkout).with_suffix("").parts
        module = ".".join(parts).removesuffix(".__init__")
        names = names_in(ast.parse(path.read_text()).body)
        public = [name for name in names if not name.startswith("_") and "._" not in name]
        yield " ".join([module, *dict.fromkeys(public)])


if __name__ == "__main__":
    print(*lines(Path(sys.argv[1])), sep="\n")
