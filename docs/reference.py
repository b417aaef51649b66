"""Writes docs/api.md and docs/config.md from the source and the presets: `make reference`."""

import dataclasses
import inspect
import json
import re
from pathlib import Path

import yaml

import lsdop
from lsdop.decomposition.methods import METHODS
from lsdop.experiments.config.schema import RunSettings
from lsdop.optimizers import optimizer_settings
from lsdop.presets import CONF, load_preset, natural_order, preset_names
from lsdop.settings import BenchmarkSettings, DynamicsSettings, FrameworkSettings
from lsdop.settings.framework import LEARNED

DOCS = Path(__file__).parent
WRITTEN = "<!-- Written by docs/reference.py. Edit the source, then run `make reference`. -->"
CHECKS = {
    "benchmark": BenchmarkSettings.checked,
    "dynamics": DynamicsSettings.checked,
    "framework": FrameworkSettings.checked,
    "optimizer": optimizer_settings,
}
# Every preset has these, and the page's first lines explain them.
COMMON = ("name", "method", "generator", "_target_", "defaults", "hydra")
# Whose comments explain the keys that a group's presets share.
SHARED = {"benchmark": "f1", "dynamics": "default", "framework": "ctr", "optimizer": "pso"}
API_INTRODUCTION = "This page lists all that `import lsdop` gives. [Concepts](concepts.md) defines the terms."
INTRODUCTION = """\
This page lists every key of `lsdop run`. Write a top-level key as in `runs=5`, and the key of a config group
as in `optimizer.c1=1.5`. In Python, give a group's keys as keywords or as a mapping.

- Where a heading names several choices, the table shows the defaults of the first. `lsdop run --show` prints
  those of any other.
- A *pair* is a range, written `[least, greatest]`. You may give one number for both ends.
- Each choice also has a `name`, which labels its results, and a `method`, `generator` or `_target_`, which
  names its code.
- A benchmark with a `_target_` also takes `noise`, `monotone` and `environments`, unless its class has an
  argument of that name."""
# Keys that a validator checks, so that their annotation does not say what they take.
UNTYPED = {
    "decomposition": f"{' or '.join(METHODS)} or module.function; for race also {LEARNED}",
    "x0": "list of number or null",
    "noise": "number ≥ 0 or auto",
    "max_step": "number > 0 or list of number > 0 or null",
}
LIMITS = {"minimum": "≥", "ge": "≥", "exclusiveMinimum": ">", "gt": ">", "maximum": "≤", "le": "≤"}


def api_page():
    parts = ["# Python reference", WRITTEN, API_INTRODUCTION]
    for name in sorted(lsdop.__all__, key=lambda name: (name[0].isupper(), name)):
        member = getattr(lsdop, name)
        parts += [f"## {name}", *described(name, member)]
        if inspect.isclass(member) and not issubclass(member, Exception):
            parts += members_of(member)
    return parts


def described(name, member):
    is_made_by_users = inspect.isfunction(member) or member is lsdop.Solver
    shown = [f"```python\n{call(name, member)}\n```"] if is_made_by_users else []
    return [*shown, inspect.getdoc(member)]


def call(name, function):
    signature = inspect.signature(function)
    bare = [
        each.replace(annotation=each.empty) for each in signature.parameters.values() if each.name != "self"
    ]
    text = f"{name}{inspect.Signature(bare)}"
    return (
        text
        if len(text) < 80
        else f"{name}(\n    " + text[len(name) + 1 : -1].replace(", ", ",\n    ") + ",\n)"
    )


def members_of(cls):
    if dataclasses.is_dataclass(cls):
        lines = re.findall(r"(?m)^(?:    # (.*)\n)?    (\w+): .*?(?:  # (.*))?$", inspect.getsource(cls))
        return [
            table(["Field", "Meaning"], [[f"`{name}`", beside or above] for above, name, beside in lines])
        ]
    bases = [base for base in reversed(cls.__mro__) if base.__module__.startswith("lsdop")]
    members = {name: each for base in bases for name, each in vars(base).items()}
    public = {name: each for name, each in members.items() if name == "__call__" or name[0] != "_"}
    rows = [
        [
            f"`{name if isinstance(each, property) else call(name, each)}`",
            " ".join((inspect.getdoc(each) or "").split()),
        ]
        for name, each in public.items()
    ]
    return [table(["Member", "Meaning"], rows)]


def config_page():
    parts = [
        "# Config keys",
        WRITTEN,
        INTRODUCTION,
        "## Top level",
        keys_table([CONF / "config.yaml"], yaml.safe_load((CONF / "config.yaml").read_bytes()), RunSettings),
    ]
    for group, check in CHECKS.items():
        parts.append(f"## {group}")
        for kind, names in kinds_in(group, check).items():
            files = [CONF / group / f"{name}.yaml" for name in [*names, SHARED[group], *preset_names(group)]]
            values = load_preset(group, names[0])
            parts += [
                f"### {series(names)}",
                keys_table(files, values, kind if isinstance(kind, type) else None),
            ]
    return parts


def kinds_in(group, check):
    """The presets' names by what checks them, with the preset that states most keys first."""
    kinds = {}
    for name in preset_names(group):
        values = load_preset(group, name)
        kinds.setdefault(values.get("_target_") or type(check(values)), []).append(name)
    return {
        kind: sorted(
            names, key=lambda name: "defaults:" in (CONF / group / f"{name}.yaml").read_text("utf-8")
        )
        for kind, names in kinds.items()
    }


def series(names):
    """Names with consecutive numbers are given as a range."""
    runs = []
    for name in sorted(names, key=natural_order):
        stem, number = natural_order(name)
        if runs and runs[-1][-1] == f"{stem}{number - 1}":
            runs[-1].append(name)
        else:
            runs.append([name])
    runs.sort(key=lambda run: min(map(names.index, run)))
    return ", ".join(f"{run[0]}..{run[-1]}" if len(run) > 3 else ", ".join(run) for run in runs)


def keys_table(files, values, kind):
    """A key's meaning is the comment behind it, in the first of these files that has one."""
    schema = kind.model_json_schema() if kind else {}
    text, rows = "\n".join(file.read_text("utf-8") for file in files), []
    # Optional keys are in no preset, and are explained where their class declares them.
    classes = [each for each in kind.__mro__ if getattr(each, "group", "")] if kind else []
    source = "\n".join(inspect.getsource(each) for each in classes)
    fields = kind.model_fields if classes else {}
    optional = {key: field.default for key, field in fields.items() if not field.is_required()}
    for key, value in (values | optional | values).items():
        if key not in COMMON:
            in_class = re.search(rf"(?m)^    {key}:.*?  # (.*)", source)
            in_files = re.search(rf"(?m)^{key}:.*?  # (.*)", text)
            comment = in_files or in_class if key in values else in_class or in_files
            takes = allowed(schema.get("properties", {}).get(key, {}))
            if kind and not takes:
                takes = UNTYPED.get(key, "")
            rows.append(
                [
                    f"`{key}`",
                    f"`{json.dumps(value).replace(chr(34), '')}`",
                    takes,
                    comment[1] if comment else "",
                ]
            )
    return table(["Key", "Default", "Takes", "Meaning"], rows)


def allowed(schema):
    if "anyOf" in schema:
        return " or ".join(filter(None, map(allowed, schema["anyOf"])))
    if "enum" in schema or "const" in schema:
        return " or ".join(map(str, schema.get("enum") or [schema["const"]]))
    if schema.get("type") == "array":
        is_pair = "prefixItems" in schema
        item = allowed(schema["prefixItems"][0] if is_pair else schema["items"])
        return f"{'pair' if is_pair else 'list'} of {item}"
    limits = [
        f"{sign} {schema[key]:,.15g}" for key, sign in LIMITS.items() if abs(schema.get(key, 1e50)) < 1e50
    ]
    return f"{schema.get('type', '').replace('object', 'mapping')} {' and '.join(limits)}".strip()


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def pages():
    return {
        DOCS / name: "\n\n".join(parts) + "\n"
        for name, parts in [("api.md", api_page()), ("config.md", config_page())]
    }


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, "utf-8")
