"""What operators and their scripts rely on, besides the API: commands, settings, addresses and migrations.

It also runs as a script inside a release, so it imports nothing from the tests.
"""

import hashlib
import importlib
import inspect
import json
import os
import sys
from pathlib import Path
from unittest import mock

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import BaseCommand, get_commands, load_command_class
from django.urls import get_resolver
from django.utils.regex_helper import normalize

#: Those of Django's commands that the manual names.
BORROWED_COMMANDS = ("changepassword", "check", "createsuperuser", "migrate")
#: The provider's other variables are read only beside these.
BASE_ENVIRONMENT = {"SCRIVENRY_OIDC_ISSUER": "https://id.invalid", "SCRIVENRY_OIDC_CLIENT_ID": "client"}


def commands():
    common = {
        flag for action in BaseCommand().create_parser("", "")._actions for flag in action.option_strings
    }
    found = {}
    for name, app in sorted(get_commands().items()):
        if app.partition(".")[0] in ("apps", "scrivenry") or name in BORROWED_COMMANDS:
            actions = load_command_class(app, name).create_parser("scrivenry", name)._actions
            found[name] = {
                "positionals": [_argument(action) for action in actions if not action.option_strings],
                "flags": {
                    flag: _argument(action)
                    for action in actions
                    for flag in action.option_strings
                    if flag not in common
                },
            }
    return found


def _argument(action):
    counts = {None: [1, 1], "?": [0, 1], "*": [0, None], "+": [1, None]}.get(action.nargs, [action.nargs] * 2)
    return {
        "name": action.dest,
        "required": action.required if action.option_strings else counts[0] > 0,
        "values": counts,
        "choices": action.choices and [str(choice) for choice in action.choices],
    }


def command_breaks(released, present):
    for name, old in released.items():
        if not (new := present.get(name)):
            yield f"{name} has gone"
            continue
        old_arguments, new_arguments = (
            {f"argument {at}": each for at, each in enumerate(command["positionals"], 1)} | command["flags"]
            for command in (old, new)
        )
        for label in old_arguments | new_arguments:
            for change in _argument_breaks(old_arguments.get(label), new_arguments.get(label)):
                yield f"{name}: {label} {change}"


def _argument_breaks(old, new):
    if not new:
        yield "has gone"
    elif new["required"] and not (old and old["required"]):
        yield "has become required"
    elif old:
        (old_least, old_most), (least, most) = old["values"], new["values"]
        if least > old_least or (most is not None and (old_most is None or most < old_most)):
            yield "takes another number of values"
        if new["choices"] and not (old["choices"] and set(old["choices"]) <= set(new["choices"])):
            yield "has fewer choices"


def addresses(patterns=None, start="/"):
    """One for each route outside the admin, with `1` for each variable part."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        template, names = normalize(each.pattern.regex.pattern)[0]
        address = start + template % dict.fromkeys(names, "1")
        if hasattr(each, "url_patterns") and address != "/admin/":
            yield from addresses(each.url_patterns, address)
        else:
            yield address


def migrations(root):
    return {
        path.relative_to(root).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in sorted(root.glob("apps/*/migrations/[0-9]*.py"))
    }


def processes(root):
    return dict(line.split(": ", 1) for line in (root / "Procfile").read_text().splitlines())


def _settings_with(variables):
    for name in [name for name in sys.modules if name.startswith("scrivenry.settings")]:
        del sys.modules[name]
    vars(sys.modules["scrivenry"]).pop("settings", None)
    data_dir = os.environ["SCRIVENRY_DATA_DIR"]
    filled = {name: value.format(data_dir=data_dir) for name, value in variables.items()}
    with mock.patch.dict(os.environ, BASE_ENVIRONMENT | filled):
        module = importlib.import_module("scrivenry.settings")
    return {name: value for name, value in vars(module).items() if name.isupper()}


def variables():
    """Each variable that the settings read, with values that it takes: every choice, and every scheme."""
    environment, found = importlib.import_module("scrivenry.settings.environment"), {}
    samples = {
        "text": lambda *_: ["{data_dir}/sample"],
        "number": lambda *_: ["4321"],
        "switch": lambda *_: ["on", "true", "yes", "1", "off", "false", "no", "0", "ON"],
        "choice": lambda *choices: list(choices),
        "url": lambda *schemes: [f"{scheme}://localhost:4321" for scheme in schemes],
    }

    def watch(frame, event, _):
        if event == "call" and frame.f_code.co_filename == environment.__file__:
            name, options, _, values = inspect.getargvalues(frame)
            if sample := samples.get(frame.f_code.co_name):
                found.setdefault(values[name[0]], sample(*values.get(options, ())))

    sys.setprofile(watch)
    _settings_with({})
    sys.setprofile(None)
    return dict(sorted(found.items()))


def variable_breaks(released):
    importlib.import_module("scrivenry")
    usual = _settings_with({})
    if usual != _settings_with({}):
        yield "The settings differ from one load to the next, so no variable's effect can be seen"
    for name, values in released.items():
        has_effect = False
        for value in values:
            try:
                has_effect |= _settings_with({name: value}) != usual
            except ImproperlyConfigured as error:
                yield f"{name}={value} is refused: {error}"
        if not has_effect:
            yield f"{name} has no effect"


def describe():
    django.setup()
    root = Path(sys.modules["scrivenry"].__file__).parents[1]
    return {
        "processes": processes(root),
        "commands": commands(),
        "addresses": sorted(set(addresses())),
        "migrations": migrations(root),
        "variables": variables(),
    }


if __name__ == "__main__":
    print(json.dumps(list(variable_breaks(json.loads(sys.argv[1]))) if sys.argv[1:] else describe()))
