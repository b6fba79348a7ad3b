"""A Griffe extension for what the API reference would show wrongly from the source alone."""

import dataclasses
import re

import griffe

import pymobb

_SESSION = re.compile(r"^( *)>>> .*(?:\n.+)*", re.MULTILINE)


class Docstrings(griffe.Extension):
    def on_instance(self, *, obj: griffe.Object, **_: object) -> None:
        """Fence the examples, whose prompts Markdown would take for quotations."""
        if obj.docstring:
            obj.docstring.value = _SESSION.sub(r"\1```pycon\n\g<0>\n\1```", obj.docstring.value)

    def on_package(self, *, pkg: griffe.Module, **_: object) -> None:
        """Show each option's default, not the call that declares it."""
        options = pkg["Options"].final_target
        if "__init__" not in options.members:
            griffe.DataclassesExtension().on_package(pkg=pkg)
        for field in dataclasses.fields(pymobb.Options):
            options["__init__"].parameters[field.name].default = repr(field.default)
