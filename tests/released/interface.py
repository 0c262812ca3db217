"""What a program may rely on, as a set of lines. A later version may add lines, and never drop one."""

import argparse
import inspect
import json
from dataclasses import fields
from typing import get_args, get_type_hints
from unittest import mock

import hanlex
from hanlex.cli import COMMANDS, main
from hanlex.eval.tasks import TASKS
from hanlex.models.registry import METHODS, method_class
from hanlex.serving.app import create_app
from hanlex.train.cli import FitCLI


def python_lines():
    members = {f"Model.{name}": member for name, member in vars(hanlex.Model).items() if not name.startswith("_")}
    for adapter in (hanlex.sklearn.Classifier, hanlex.sklearn.Tokenizer):
        members[f"sklearn.{adapter.__name__}"] = adapter.__init__
    members["spark.predict"] = hanlex.spark.predict
    for name, member in ({name: getattr(hanlex, name) for name in hanlex.__all__} | members).items():
        yield f"python {name}"
        for place, one in enumerate(
            inspect.signature(member).parameters.values() if inspect.isfunction(member) else ()
        ):
            if one.kind is one.VAR_KEYWORD:
                yield f"python {name}(**)"
            else:
                yield f"python {name}({place}: {one.name}{'' if one.default is one.empty else f'={one.default!r}'})"


def parser_lines(prefix, parser):
    yield prefix
    positionals = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for name, own in action.choices.items():
                yield from parser_lines(f"{prefix} {name}", own)
            continue
        for flag in action.option_strings or [f"argument {positionals.index(action) + 1}"]:
            yield f"{prefix} {flag}"
            yield from (f"{prefix} {flag} {choice}" for choice in action.choices or ())


class Parsed(Exception):
    pass


def command_lines():
    def stop(parser, *args, **kwargs):
        raise Parsed(parser)

    stops = dict.fromkeys(("parse_args", "parse_known_args", "parse_intermixed_args"), stop)
    for command in COMMANDS.keys() - {"fit"}:
        with mock.patch.multiple(argparse.ArgumentParser, **stops):
            try:
                main([command])
            except Parsed as parsed:
                yield from parser_lines(f"command {command}", parsed.args[0])
    flags = (flag for action in FitCLI("tag/crf", []).parser._actions for flag in action.option_strings)
    # The Trainer's flags and the shell completion are the libraries' own. The model's are listed with each method.
    yield from (
        f"command fit {flag}" for flag in flags if not flag.startswith(("--trainer.", "--model.", "--print_shtab"))
    )


def method_lines():
    yield from (f"task {task}" for task in TASKS)
    for name in METHODS:
        method = method_class(name)
        types = get_type_hints(method.Settings)
        yield f"config {name}"
        for setting in (field.name for field in fields(method.Settings)):
            yield f"config {name} --model.{setting}"
            choices = (one for part in get_args(types[setting]) for one in get_args(part) or [part])
            yield from (f"config {name} --model.{setting} {one}" for one in choices if isinstance(one, str))
        yield from (f"config {name} --set {setting}" for setting in method.adjustable)


def route_lines():
    app = create_app({})
    yield from (f"route {method} {route.path}" for route in app.routes for method in getattr(route, "methods", ()))
    for name, schema in json.loads(json.dumps(app.openapi()))["components"]["schemas"].items():
        yield from (f"schema {name}.{field}" for field in schema.get("properties", ()))


def interface():
    return {*python_lines(), *command_lines(), *method_lines(), *route_lines()}
