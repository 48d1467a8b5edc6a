"""Finds what in an OpenAPI document would break a program that was written against an earlier one."""

import re

ANY_TYPE = {"string", "number", "integer", "boolean", "array", "object", "null"}
UPPER_BOUNDS, LOWER_BOUNDS = ("maxLength", "maxItems", "maximum"), ("minLength", "minItems", "minimum")


def operations(document):
    """By method and path. The names of a path's variables are no part of its address."""
    return {
        (method.upper(), re.sub(r"\{\w+\}", "{}", path)): (path, operation)
        for path, methods in document["paths"].items()
        for method, operation in methods.items()
    }


def breaks(released, present):
    comparison, now = Comparison(released, present), operations(present)
    for (method, shape), (path, old) in operations(released).items():
        changes = comparison.operation(old, now[method, shape][1]) if (method, shape) in now else ["has gone"]
        yield from (f"{method} {path}: {change}" for change in changes)


class Comparison:
    def __init__(self, released, present):
        self.released, self.present = released, present

    def operation(self, old, new):
        ways_in = new.get("security") or [{}]
        for way in old.get("security") or [{}]:
            if way not in ways_in and {} not in ways_in:
                yield f"no longer takes {', '.join(way) or 'calls without credentials'}"
        yield from self.parameters(old, new)
        old_body, new_body = old.get("requestBody", {}), new.get("requestBody", {})
        if new_body.get("required") and not old_body.get("required"):
            yield "the body has become required"
        yield from self.content("request", old_body, new_body, sent=True)
        for status, response in old["responses"].items():
            if status in new["responses"]:
                yield from self.content(f"reply {status}", response, new["responses"][status], sent=False)
            else:
                yield f"reply {status} has gone"

    def parameters(self, *both):
        old, new = (
            {
                f"{each['in']} {each['name']}": each
                for each in it.get("parameters", [])
                if each["in"] != "path"
            }
            for it in both
        )
        for name in old | new:
            if name not in new:
                yield f"{name} has gone"
            elif new[name].get("required") and not old.get(name, {}).get("required"):
                yield f"{name} has become required"
            elif name in old:
                yield from self.schema(name, old[name]["schema"], new[name]["schema"], sent=True)

    def content(self, where, old, new, *, sent):
        for kind, content in old.get("content", {}).items():
            if kind in new.get("content", {}):
                yield from self.schema(where, content["schema"], new["content"][kind]["schema"], sent=sent)
            else:
                yield f"{where} as {kind} has gone"

    def schema(self, where, old, new, *, sent, inside=()):
        """`sent` is true for what the program sends, and false for what it reads."""
        if "$ref" in old:
            if (pair := (old["$ref"], new.get("$ref"))) in inside:  # A tree, which refers to itself.
                return
            inside = (*inside, pair)
        old_shapes, new_shapes = _shapes(old, self.released), _shapes(new, self.present)
        if not sent:
            widened = _types(new_shapes) - _types(old_shapes)
            yield from (f"{where} may now be {kind}" for kind in sorted(widened))
        for shape in old_shapes:
            if sent or shape.get("type") != "null":  # A reader loses nothing when null stops coming.
                alike = [each for each in new_shapes if _fits(shape, each, sent)]
                tries = [list(self.shape(where, shape, each, sent, inside)) for each in alike]
                yield from min(tries, key=len, default=[f"{where} is no longer {shape.get('type', 'free')}"])

    def shape(self, where, old, new, sent, inside):
        if "enum" in new and ("enum" in old or sent):
            lost = [value for value in old.get("enum", ["any value"]) if value not in new["enum"]]
            yield from (f"{where} has lost {value!r}" for value in lost)
        yield from _limits(where, old, new) if sent else ()
        # A format binds the sender, and is a promise to the reader. A file is a file, however described.
        if "format" in (new if sent else old) and new.get("format") not in (old.get("format"), "binary"):
            yield f"{where} has another format"
        for inner in ("items", "additionalProperties"):
            parts = [it[inner] if isinstance(it.get(inner), dict) else {} for it in (old, new)]
            if any(parts):
                yield from self.schema(f"{where}[]", *parts, sent=sent, inside=inside)
        yield from self.fields(where, old, new, sent, inside)

    def fields(self, where, old, new, sent, inside):
        (old_fields, old_required), (new_fields, new_required) = _fields(old, sent), _fields(new, sent)
        for name, field in old_fields.items():
            if name not in new_fields:
                yield f"{where}.{name} has gone"
                continue
            if not sent and name in old_required - new_required:
                yield f"{where}.{name} may now be absent"
            yield from self.schema(f"{where}.{name}", field, new_fields[name], sent=sent, inside=inside)
        for name in sorted(new_required - old_required) if sent else ():
            yield f"{where}.{name} has become required"


def _shapes(schema, document):
    """The plain alternatives that a schema allows, with null as one of them."""
    if "$ref" in schema:
        return _shapes(document["components"]["schemas"][schema["$ref"].rpartition("/")[2]], document)
    parts = [part for word in ("allOf", "anyOf", "oneOf") for part in schema.get(word, [])]
    assert len(schema.get("allOf", [])) < 2, "An intersection of schemas cannot be compared"
    shapes = [shape for part in parts for shape in _shapes(part, document)] or [schema]
    if schema.get("enum") == [None]:
        return [{"type": "null"}]
    if schema.get("enum") and "type" not in schema and all(isinstance(it, str) for it in schema["enum"]):
        shapes = [{**schema, "type": "string"}]
    return [*shapes, {"type": "null"}] if schema.get("nullable") else shapes


def _types(shapes):
    found = {kind for shape in shapes for kind in ([shape["type"]] if "type" in shape else ANY_TYPE)}
    return found | {"integer"} if "number" in found else found


def _fits(old, new, sent):
    was, now = _types([old]), _types([new])
    return was <= now if sent else bool(was & now)


def _fields(shape, sent):
    unused = "readOnly" if sent else "writeOnly"
    fields = {name: field for name, field in shape.get("properties", {}).items() if not field.get(unused)}
    return fields, set(shape.get("required", [])) & set(fields)


def _limits(where, old, new):
    for word in (*UPPER_BOUNDS, *LOWER_BOUNDS):
        sign = 1 if word in UPPER_BOUNDS else -1
        if word in new and (word not in old or sign * new[word] < sign * old[word]):
            yield f"{where} has a tighter {word}"
    if new.get("pattern") not in (None, old.get("pattern")):
        yield f"{where} has another pattern"
    if new.get("additionalProperties") is False and old.get("additionalProperties") is not False:
        yield f"{where} refuses other fields"
