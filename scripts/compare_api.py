"""Fails if a release's public Rust API promises something that today's does not.

Usage: compare_api.py RELEASED.json CURRENT.json, where both files are rustdoc's JSON.

Each API becomes a set of facts, such as "this path is a function with that signature", and every
fact of the release must still hold. A signature must stay the same, even if a wider one would do.
"""

import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Json = Any

# The compiler implements these, and a stable program cannot name them.
UNSTABLE_TRAITS = {"Freeze", "UnsafeUnpin", "StructuralPartialEq", "TrivialClone"}


def kind_and_body(item: Json) -> tuple[str, Json]:
    ((kind, body),) = item["inner"].items()
    return kind, body


class Api:
    """One version of the library."""

    def __init__(self, file: Path) -> None:
        self.crate: Json = json.loads(file.read_text(encoding="utf-8"))
        root = self.item(self.crate["root"])
        self.public = dict(self.walk(root["id"], root["name"]))
        self.names: dict[int, str] = {}

    def item(self, number: int) -> Json:
        """An item of this crate, or None for one of another."""
        return self.crate["index"].get(str(number))

    def walk(self, module: int, prefix: str) -> Iterator[tuple[tuple[str, str], int]]:
        """Each public path under a module, with the kind and the number of its item."""
        for number in self.item(module)["inner"]["module"]["items"]:
            name = self.item(number)["name"]
            kind, body = kind_and_body(self.item(number))
            if kind == "use" and body["is_glob"]:
                yield from self.walk(body["id"], prefix)
                continue
            target = body["id"] if kind == "use" else number
            path = f"{prefix}::{body['name'] if kind == 'use' else name}"
            kind = kind_and_body(self.item(target))[0] if self.item(target) else "re-export"
            yield (path, kind), target
            if kind == "module":
                yield from self.walk(target, path)

    def name_items_as_in(self, released: "Api") -> None:
        """An item may move, so signatures name it by a path that it had in the release."""
        for key in sorted(released.public.keys() & self.public.keys()):
            self.names.setdefault(self.public[key], key[0])

    def name(self, number: int) -> str:
        if number in self.names:
            return self.names[number]
        return str(self.crate["paths"][str(number)]["path"][-1])

    def text(self, value: Json, bound: dict[str, str] | None = None) -> str:
        """A type or a signature, without the numbers that differ from build to build.

        Within an alias, `bound` holds the types that its parameters stand for.
        """
        if isinstance(value, list):
            return "[" + ", ".join(self.text(part, bound) for part in value) + "]"
        if not isinstance(value, dict):
            return str(value)
        if bound and value.get("generic") in bound:
            return bound[value["generic"]]
        if "resolved_path" in value:
            item = self.item(value["resolved_path"]["id"])
            if item and "type_alias" in item["inner"]:
                alias = item["inner"]["type_alias"]
                return self.expanded(alias, value["resolved_path"]["args"], bound)
        if "id" in value and "path" in value:
            arguments = self.text(value["args"], bound) if value["args"] else ""
            return self.name(value["id"]) + arguments
        return "{" + ", ".join(f"{k}: {self.text(v, bound)}" for k, v in value.items() if v) + "}"

    def expanded(self, alias: Json, arguments: Json, bound: dict[str, str] | None) -> str:
        """The type that an alias names, so that `Result<T>` and `Result<T, Error>` are one."""
        written = arguments["angle_bracketed"]["args"] if arguments else []
        given = (argument["type"] for argument in written if "type" in argument)
        types = {
            parameter["name"]: self.text(next(given, parameter["kind"]["type"]["default"]), bound)
            for parameter in alias["generics"]["params"]
            if "type" in parameter["kind"]
        }
        return self.text(alias["type"], types)

    def facts(self) -> set[str]:
        facts = set()
        for (path, kind), number in self.public.items():
            facts.add(f"{path} is a {kind}")
            if self.item(number):
                facts.update(self.facts_of(path, self.item(number)))
        return facts

    def facts_of(self, path: str, item: Json) -> Iterator[str]:
        kind, body = kind_and_body(item)
        if kind == "function":
            inputs = [input_type for _, input_type in body["sig"]["inputs"]]
            signature = self.text([inputs, body["sig"]["output"], body["generics"]])
            yield f"{path} has the signature {signature}"
            if body["header"]["is_const"]:
                yield f"{path} is const"
            if not body["header"]["is_unsafe"]:
                yield f"{path} is safe to call"
        elif kind in ("constant", "static", "type_alias", "assoc_const", "assoc_type"):
            yield f"{path} has the type {self.text(body['type'])}"
        elif kind == "struct_field":
            yield f"{path} is a field of the type {self.text(body)}"
        elif kind in ("struct", "variant"):
            yield from self.facts_of_fields(path, item)
        elif kind == "enum":
            yield from self.facts_of_members(path, body["variants"])
            if "non_exhaustive" not in item["attrs"]:
                variants = [self.item(number)["name"] for number in body["variants"]]
                yield f"{path} has only the variants {sorted(variants)}"
        elif kind == "trait":
            yield from self.facts_of_trait(path, body)
        if kind in ("struct", "enum"):
            for number in body["impls"]:
                yield from self.facts_of_impl(path, self.item(number)["inner"]["impl"])

    def facts_of_members(self, path: str, numbers: list[int]) -> Iterator[str]:
        for member in map(self.item, numbers):
            yield f"{path}::{member['name']} exists"
            yield from self.facts_of(f"{path}::{member['name']}", member)

    def facts_of_fields(self, path: str, item: Json) -> Iterator[str]:
        shape = kind_and_body(item)[1]["kind"]
        if isinstance(shape, str):
            fields, all_public = [], True
        elif "tuple" in shape:
            fields = [field for field in shape["tuple"] if field is not None]
            all_public = None not in shape["tuple"]
        else:
            (named,) = shape.values()
            fields, all_public = named["fields"], not named["has_stripped_fields"]
        yield from self.facts_of_members(path, fields)
        if all_public and "non_exhaustive" not in item["attrs"]:
            yield f"{path} has only the fields {sorted(self.item(f)['name'] for f in fields)}"

    def facts_of_trait(self, path: str, trait: Json) -> Iterator[str]:
        yield from self.facts_of_members(path, trait["items"])
        required = []
        for member in map(self.item, trait["items"]):
            body = kind_and_body(member)[1]
            if not body.get("has_body") and body.get("value") is None:
                required.append(member["name"])
        yield f"{path} requires only {sorted(required)} and {self.text(trait['bounds'])}"
        if trait["is_dyn_compatible"]:
            yield f"{path} can be used with dyn"

    def facts_of_impl(self, path: str, impl: Json) -> Iterator[str]:
        if impl["trait"] is None:
            yield from self.facts_of_members(path, impl["items"])
        elif not impl["is_negative"] and impl["blanket_impl"] is None:
            trait = self.text(impl["trait"])
            if trait not in UNSTABLE_TRAITS:
                yield f"{path} implements {trait} for {self.text(impl['for'])}"


def main() -> int:
    released, current = (Api(Path(file)) for file in sys.argv[1:])
    released.name_items_as_in(released)
    current.name_items_as_in(released)
    promised = released.facts()
    broken = sorted(promised - current.facts())
    for fact in broken:
        print(f"No longer true: {fact}")
    print(f"{len(promised) - len(broken)} of the {len(promised)} facts of the released API hold.")
    return 1 if broken else 0


if __name__ == "__main__":
    sys.exit(main())
