"""`lsdop report --config FILE`: a YAML file whose keys are the command's options."""

import argparse
import json
from pathlib import Path
from typing import Any

import yaml

from lsdop.errors import InputError, unknown_choice
from lsdop.reporting.limits import MAX_CONFIG_BYTES

_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def stated_options(parser: argparse.ArgumentParser, argv: list[str]) -> dict[str, Any]:
    """The options that `argv` sets, also where it sets one to its default."""
    unset = argparse.Namespace(**{action.dest: None for action in parser._actions})
    values = vars(parser.parse_intermixed_args(argv, unset))
    return {key: value for key, value in values.items() if value not in (None, [])}


def stored_options(parser: argparse.ArgumentParser, path: Path) -> dict[str, Any]:
    """The options that the file sets. The parser checks each of them, as it does on the command line."""
    actions = {_key(action): action for action in parser._actions if action.dest not in ("help", "config")}
    options: dict[str, Any] = {}
    for name, line, node in _entries(path, _document(path)):
        try:
            key = name.strip().lower().replace("-", "_")
            if key not in actions:
                raise unknown_choice("key", name, actions)
            if actions[key].dest in options:
                raise InputError(f"{key} is given twice. Keep one.")
            options |= stated_options(parser, _words(path, actions[key], node))
        except InputError as error:
            place = f"{path}, line "
            raise error if str(error).startswith(place) else InputError(f"{place}{line}: {error}") from None
    return options


def _key(action: argparse.Action) -> str:
    flags = [flag for flag in action.option_strings if flag.startswith("--")]
    return flags[0][2:].replace("-", "_") if flags else action.dest


def _document(path: Path) -> yaml.Node | None:
    """Nodes keep each value as it was typed, so that a problem called `no` or `1.10` keeps its name."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_CONFIG_BYTES + 1)
        if len(data) > MAX_CONFIG_BYTES:
            raise InputError(f"{path} exceeds the limit of {MAX_CONFIG_BYTES:,} bytes for a config file.")
        root = yaml.compose(data.decode(json.detect_encoding(data)), yaml.SafeLoader)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Give --config a YAML file.") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8 or UTF-16 text. Save the file as UTF-8.") from None
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(
            f"{path}, line {line}: not valid YAML: {error.problem}. "
            "Indent with spaces, and put quotes around a name with special characters."
        ) from None
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{path} is not valid YAML: {str(error).splitlines()[0]}.") from None
    if root is not None and not isinstance(root, yaml.MappingNode):
        raise InputError(f"{path} should hold lines of the form `key: value`, such as `average: mean`.")
    return root


def _entries(path: Path, mapping: yaml.Node | None) -> list[tuple[str, int, yaml.Node]]:
    """Each key with its line and its value."""
    entries: dict[str, tuple[str, int, yaml.Node]] = {}
    for key, value in mapping.value if mapping else []:
        name, line = _text(path, key), key.start_mark.line + 1
        if name in entries:
            raise InputError(f"{path}, line {line}: {name} is also on line {entries[name][1]}. Keep one.")
        entries[name] = name, line, value
    return list(entries.values())


def _text(path: Path, node: yaml.Node) -> str:
    if not isinstance(node, yaml.ScalarNode):
        line = node.start_mark.line + 1
        raise InputError(f"{path}, line {line}: a single name or value belongs here. Check the indentation.")
    return str(node.value)


def _words(path: Path, action: argparse.Action, node: yaml.Node) -> list[str]:
    """The command line that says the same."""
    if isinstance(node, yaml.MappingNode):
        if "=" not in str(action.metavar):
            raise InputError(f"{_key(action)} takes a value or a list, not lines of the form `key: value`.")
        values = [f"{name}={_text(path, value)}" for name, _, value in _entries(path, node)]
    elif node.tag.endswith(":null"):
        return []
    else:
        values = [_text(path, each) for each in (node.value if isinstance(node.value, list) else [node])]
    if not values:
        return []
    if not action.option_strings:
        return [f"./{value}" if value.startswith("-") else value for value in values]
    flag = f"--{_key(action).replace('_', '-')}"
    if isinstance(action, argparse._AppendAction):
        return [f"{flag}={value}" for value in values]
    text = ",".join(values)
    if action.nargs != 0:
        return [f"{flag}={text}"]
    if text.lower() not in _TRUTH:
        raise InputError(f"{_key(action)} should be true or false; it is {text!r}.")
    return [flag] if _TRUTH[text.lower()] else list(action.option_strings[1:])
