"""Dotted paths into a kind's inputs, such as `elements.2.section.diameter` or `links.P-101.closed`."""

import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, cast

from rheoduct_jobs.inputs.fields import Choice, Input, Series, as_given
from rheoduct_jobs.inputs.names import NAMED, leading_name, names_in, nearest
from rheoduct_jobs.inputs.schema import Group, Schema, Variant
from rheoduct_jobs.json_object import Json
from rheoduct_jobs.refusals import quoted, suggestion


class WrongPath(ValueError):
    """A path that leads to no input. The message says what would."""


@functools.lru_cache(maxsize=64)
def _whole(schema: Schema) -> Group:
    return Group("", schema)


def keys_of(inputs: Json, path: str) -> tuple[str, ...]:
    """The keys that `path` takes through `inputs`, with a position for the name of a node or link. A name wins."""
    part, _, rest = path.partition(".")
    if part in NAMED and (name := leading_name(names := names_in(inputs, part), rest)):
        return (part, str(names.index(name)), *rest[len(name) :].split(".")[1:])
    return tuple(path.split("."))


def by_name(inputs: Json, path: str) -> str:
    """A path of positions, with the name of its node or link. A position alone might be taken for another's name."""
    keys = tuple(path.split("."))
    if len(keys) < 3 or not _is_position(keys[1], len(names := names_in(inputs, keys[0]))):
        return path
    named = ".".join([keys[0], names[int(keys[1])], *keys[2:]])
    return named if keys_of(inputs, named) == keys else path


def field_at(schema: Schema, inputs: Json, path: str, varied: frozenset[str] = frozenset()) -> Input:
    """The field that `path` names. A variant has the fields of its tag in `inputs`, unless that tag is `varied` too."""
    return steps_to(schema, inputs, path, varied)[-1].field


class Step(NamedTuple):
    key: str
    field: Input
    value: Any


def steps_to(schema: Schema, inputs: Json, path: str, varied: frozenset[str] = frozenset()) -> list[Step]:
    """Each field on the way to `field_at`, with what the inputs hold there."""
    others = frozenset(".".join(keys_of(inputs, other)) for other in varied)
    return list(_steps(schema, inputs, keys_of(inputs, path), others))


def _steps(schema: Schema, inputs: Json, keys: Sequence[str], varied: frozenset[str] = frozenset()) -> Iterator[Step]:
    field: Input = _whole(schema)
    value: Any = inputs
    for depth, key in enumerate(keys):
        where = ".".join(keys[:depth]) or "inputs"
        if isinstance(field, Series):
            size = len(value) if isinstance(value, list) else 0
            if not _is_position(key, size):
                raise WrongPath(_not_in_list(inputs, where, key, size))
            field, value = field.item, value[int(key)]
        else:
            value = value if isinstance(value, dict) else {}
            members = _members(field, value, {where, f"{where}.{getattr(field, 'tag', '')}"}.isdisjoint(varied))
            if key not in members:
                raise WrongPath(f"{where} has no {quoted(key)}. {suggestion(key, members) if members else ''}".strip())
            field, value = as_given(members[key], value.get(key)), value.get(key)
        yield Step(key, field, value)


def _is_position(key: str, size: int) -> bool:
    return key.isdecimal() and len(key) < 10 and key == str(int(key)) and int(key) < size


def _not_in_list(inputs: Json, where: str, key: str, size: int) -> str:
    if where not in NAMED:
        return f"{where} is a list of {size}, so {quoted(key)} must be a position in it, from 0."
    advice = nearest(key, names_in(inputs, where)) or f" Give a name, or a position from 0 in the list of {size}."
    return f"No {NAMED[where].lower()} is named {quoted(key)}.{advice}"


def repeats(inputs: Json, paths: Iterable[str]) -> dict[str, str]:
    """A fault for each path that leads to the same input as an earlier one, as a position and a name may."""
    first: dict[tuple[str, ...], str] = {}
    earlier = {path: first.setdefault(keys_of(inputs, path), path) for path in paths}
    return {path: f"It is the same input as {quoted(other)}." for path, other in earlier.items() if other != path}


def _members(field: Input, value: Json, tag_is_fixed: bool) -> dict[str, Input]:
    if isinstance(field, Group):
        return field.schema.members
    if not isinstance(field, Variant):
        return {}
    chosen = [schema for name, schema in field.schemas.items() if tag_is_fixed and name == field.chosen(value)]
    members = {name: member for schema in chosen or field.schemas.values() for name, member in schema.members.items()}
    return {field.tag: Choice(field.tag.capitalize(), field.schemas), **field.other_members(), **members}


def members_at(schema: Schema, inputs: Json, path: str) -> tuple[Input, dict[str, Input]]:
    """The object at `path`, which is empty for the inputs themselves, and its fields."""
    owner = field_at(schema, inputs, path) if path else _whole(schema)
    return owner, _members(owner, siblings_at(inputs, f"{path}.x".lstrip(".")), True)


def siblings_at(inputs: Json, path: str) -> Json:
    """The innermost object that holds `path`, or would hold it. A node or link also sees the inputs around its list."""
    keys = keys_of(inputs, path)
    owner = _owner(inputs, keys)
    return {**inputs, **owner} if len(keys) == 3 and keys[0] in NAMED else owner


def _owner(inputs: Json, keys: Sequence[str]) -> Json:
    owner, node = inputs, cast(Any, inputs)
    for key in keys[:-1]:
        if isinstance(node, list):
            node = node[int(key)] if _is_position(key, len(node)) else {}
        else:
            node = node.get(key, {}) if isinstance(node, dict) else {}
        owner = node if isinstance(node, dict) else owner
    return owner


def value_at(inputs: Json, path: str) -> Any:
    """None if the inputs have nothing there."""
    node: Any = inputs
    for key in keys_of(inputs, path):
        is_listed = isinstance(node, list) and _is_position(key, len(node))
        node = node[int(key)] if is_listed else node.get(key) if isinstance(node, dict) else None
    return node


def with_values(inputs: Json, changes: Mapping[str, Any]) -> Json:
    """A copy with each path set, sharing whatever is not changed. None removes a key."""
    named = {**inputs, **changes}  # Names are those of a list that is itself set, and from before any is renamed.
    settings = {keys_of(named, path): value for path, value in changes.items()}
    for keys in sorted(settings, key=len):  # An object is replaced before its fields are.
        inputs = _set(inputs, keys, settings[keys])
    return inputs


def with_case(schema: Schema, inputs: Json, changes: Mapping[str, Any]) -> Json:
    """The inputs of a study's case. What it sets in a node or link displaces its alternatives there."""
    in_parts = [path for path, value in changes.items() if value is not None and path.partition(".")[0] in NAMED]
    if not in_parts or NAMED.keys() & changes:
        return with_values(inputs, changes)
    return with_values(without_alternatives(schema, inputs, in_parts), changes)


def _set(node: Any, keys: Sequence[str], value: Any) -> Any:
    if not keys:
        return value
    key, *rest = keys
    if isinstance(node, list) and key.isdecimal() and int(key) < len(node):
        return [_set(item, rest, value) if index == int(key) else item for index, item in enumerate(node)]
    node = dict(node) if isinstance(node, dict) else {}
    node[key] = _set(node.get(key), rest, value)
    if node[key] is None:
        del node[key]
    return node


def without_alternatives(schema: Schema, inputs: Json, paths: Iterable[str]) -> Json:
    """The inputs without the alternatives to the paths being set, as `pump` is one to `flow_rate`."""
    kept = inputs
    for path in paths:
        *parent, name = keys = keys_of(inputs, path)
        try:
            owner = list(_steps(schema, inputs, parent))[-1].field if parent else _whole(schema)
        except WrongPath:  # It lies in a variant whose tag is being set too.
            continue
        options = {None: owner.schema} if isinstance(owner, Group) else getattr(owner, "schemas", {})
        siblings = _owner(inputs, keys)
        chosen = owner.chosen(siblings) if isinstance(owner, Variant) else None
        for tag, option in options.items():
            others = list(option.displaces.get(name, ())) if chosen in (tag, None) else []
            sets = [[key.rstrip("?") for key in names] for names in option.one_of]
            if any(name in names for names in sets):
                others += [key for names in sets if name not in names for key in names]
            for other in siblings.keys() & others:
                kept = _set(kept, (*parent, other), None)
    return kept
