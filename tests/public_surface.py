"""Lists all that programs may rely on. `python -m tests.public_surface` renews the text file."""

import inspect
from pathlib import Path

import typer.main
from pydantic import BaseModel

import drar
import drar.formats
import drar_client
from drar_app.api import create_api
from drar_app.cli import cli
from drar_app.http.problems import ApiError
from drar_app.settings import Limits, Settings

RECORD = Path(__file__).with_suffix(".txt")


def surface():
    return sorted({*_python(), *_http(), *_commands()})


def _python():
    for package in (drar, drar.formats, drar_client):
        for name in package.__all__:
            yield from _callable(f"python {package.__name__}.{name}", getattr(package, name))


def _callable(name, thing):
    yield name
    if inspect.isfunction(thing):
        for place, parameter in enumerate(inspect.signature(thing).parameters.values()):
            where = "keyword" if parameter.kind is parameter.KEYWORD_ONLY else place
            required = "" if parameter.default is parameter.empty else ", optional"
            if parameter.name != "self":
                yield f"{name}({parameter.name}: {where}{required})"
    elif inspect.isclass(thing) and not issubclass(thing, BaseModel | Exception | str):
        for member, function in inspect.getmembers(thing, inspect.isfunction):
            if member == "__init__" or not member.startswith("_"):
                yield from _callable(f"{name}.{member}", function)


def _http():
    document = create_api(None).openapi()
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            yield (route := f"route {method.upper()} {path}")
            yield from (f"{route} {p['in']} {p['name']}" for p in operation.get("parameters", []))
    for name, schema in document["components"]["schemas"].items():
        yield from (f"field {name}.{field}" for field in schema.get("properties", []))
    yield from (f"error {error.status} {error.code}" for error in ApiError.__subclasses__())


def _commands():
    for name, command in typer.main.get_command(cli).commands.items():
        yield f"command {name}"
        flags = (flag for option in command.params for flag in option.opts if flag.startswith("-"))
        yield from (f"command {name} {flag}" for flag in flags)
    names = {*Settings.model_fields, *Limits.model_fields} - {"limits"}
    yield from (f"variable DRAR_{name.upper()}" for name in names)


if __name__ == "__main__":
    RECORD.write_text("\n".join(sorted({*surface(), *RECORD.read_text().splitlines()})) + "\n")
