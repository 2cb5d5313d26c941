"""Writes reference.md, beside this script, from the docstrings of the public names."""

import dataclasses
import inspect
import re
from importlib import import_module
from pathlib import Path

PAGE = Path(__file__).with_name("reference.md")
MODULES = ("certdwell", "certdwell.fast", "certdwell.plots", "certdwell.testing")
PREAMBLE = """# Python reference

Every public name, from its docstring. `python docs/make_reference.py` writes this page. [Commands](commands.md) gives
the meaning of each key of a result.
"""
SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)  # a heading in the style of numpy


def page():
    parts = [PREAMBLE]
    for module in map(import_module, MODULES):
        parts.append(f"## {module.__name__}\n\n{inspect.getdoc(module)}\n")
        members = {name: getattr(module, name) for name in module.__all__}
        for name, member in sorted(members.items(), key=lambda item: (inspect.isclass(item[1]), item[0])):
            if not inspect.ismodule(member):
                parts.append(entry(name, member))
    return "\n".join(parts)


def entry(name, member):
    if not member.__doc__:
        raise ValueError(f"{name} has no docstring")
    blocks = [f"### {name}"]
    if not inspect.isclass(member) or "\nParameters\n" in inspect.getdoc(member):
        blocks.append(f"`{name}{signature(member)}`")
    blocks += markdown(inspect.getdoc(member))
    if inspect.isclass(member):
        blocks += attributes(member) + methods(member)
    return "\n\n".join(blocks) + "\n"


def signature(function):
    """Without annotations, which the docstring gives in words."""
    given = inspect.signature(function).parameters.values()
    bare = [parameter.replace(annotation=parameter.empty) for parameter in given if parameter.name != "self"]
    return str(inspect.Signature(bare))


def markdown(docstring):
    summary, *sections = SECTION.split(docstring)
    blocks = [summary.strip()]
    for heading, body in zip(sections[::2], sections[1::2], strict=True):
        if heading in ("Parameters", "Returns", "Attributes", "Raises"):
            blocks += [f"**{heading}**", "\n".join(map(item, re.split(r"\n(?=\S)", body.strip())))]
        else:
            blocks += [f"**{heading}**", body.strip()]
    return blocks


def item(text):
    head, _, description = text.partition("\n")
    names, _, kind = head.partition(" : ")
    line = f"- `{names}` ({kind})" if kind else f"- `{names}`"
    return f"{line}: {' '.join(description.split())}" if description else line


def attributes(cls):
    if not dataclasses.is_dataclass(cls) or "\nAttributes\n" in inspect.getdoc(cls):
        return []
    names = [f"`{field.name}`" for field in dataclasses.fields(cls) if is_public(field)]
    return [f"**Attributes** {', '.join(names)}"]


def is_public(field):
    return not field.name.startswith("_") and (field.repr or field.name in ("certificate", "system", "document"))


def methods(cls):
    lines = []
    for name, member in inspect.getmembers(cls):
        function = member.fget if isinstance(member, property) else member
        if not name.startswith("_") and inspect.isfunction(function):
            call = name if isinstance(member, property) else name + signature(function)
            description = " ".join((inspect.getdoc(function) or "").split())
            lines.append(f"- `{call}`: {description}" if description else f"- `{call}`")
    return ["**Methods and properties**", "\n".join(lines)] if lines else []


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
