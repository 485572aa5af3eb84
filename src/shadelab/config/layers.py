"""Config files laid over one another, and errors that point to the file at fault."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, NamedTuple, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError

from shadelab.config.yaml_file import read_yaml
from shadelab.errors import InputError, unknown
from shadelab.optimizers.stages.settings import Stage

Model = TypeVar("Model", bound=BaseModel)
Keys = tuple[Any, ...]


class Layer(NamedTuple):
    source: str
    content: Mapping[str, Any]


class KeyFault(InputError):
    """Something is wrong at a key. `locate` adds the file."""

    def __init__(self, keys: Keys, cause: str) -> None:
        super().__init__(f"{'.'.join(str(key)[:100] for key in keys)}: {cause}")
        self.keys, self.cause = keys, cause


def file_layers(paths: Iterable[Path]) -> list[Layer]:
    return [Layer(str(path), read_yaml(path)) for path in paths]


def merge(base: Mapping[str, Any], over: Mapping[Any, Any]) -> dict[str, Any]:
    """Merge mappings key by key, as Snakemake does. In addition, `null` removes an earlier key."""
    merged = dict(base)
    for key, value in over.items():
        earlier = merged.get(str(key))
        if value is None and earlier is not None:
            del merged[str(key)]
        elif isinstance(value, Mapping):
            merged[str(key)] = merge(earlier if isinstance(earlier, dict) else {}, value)
        else:
            merged[str(key)] = value
    return merged


def locate(fault: KeyFault, layers: list[Layer]) -> InputError:
    """Blame the last of the layers that hold the most of the fault's keys."""

    def depth(layer: Layer) -> int:
        content: Any = layer.content
        for level, key in enumerate(fault.keys):
            if not isinstance(content, Mapping) or str(key) not in content:
                return level
            content = content[str(key)]
        return len(fault.keys)

    return InputError(f"{max(reversed(layers), key=depth).source}: {fault}")


def validate(model: type[Model], data: Any, keys: Keys = (), other_keys: Iterable[str] = ()) -> Model:
    """Validate, and turn pydantic's first complaint into one plain sentence."""
    try:
        return model.model_validate(data)
    except ValidationError as errors:
        error = errors.errors()[0]
    path, owner = _follow(model, [key for key in error["loc"] if isinstance(key, str) and key not in ("[key]", "*")])
    given = error["input"]
    if error["type"] == "extra_forbidden":
        cause = unknown("key", path[-1], [*owner.model_fields, *other_keys])
    elif error["type"] == "union_tag_invalid":
        path, known = (*path, "optimizer"), error["ctx"]["expected_tags"].replace("'", "").split(", ")
        cause = unknown("optimizer for a stage", error["ctx"]["tag"], known)
    elif error["type"] == "union_tag_not_found":
        cause = "a new stage needs the key `optimizer`"
    elif error["type"] == "literal_error":
        cause = unknown("value", given, error["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", "))
    elif error["type"] == "missing":
        cause = "this key is required"
    else:
        is_mapping = error["type"] in ("model_type", "model_attributes_type", "dict_type")
        cause = "expected `key: value` pairs" if is_mapping else error["msg"].removeprefix("Value error, ")
        cause = cause.replace("Input should", "must")
        if not isinstance(given, dict | list):
            cause += "; got nothing" if given is None else f"; got {str(given)[:100]!r}"
    raise KeyFault((*keys, *path), cause)


def _follow(model: type[BaseModel], location: list[str]) -> tuple[Keys, type[BaseModel]]:
    """The keys in the location of a complaint, and the model that holds the last of them."""
    path, owner = [], model
    kind: Any = model
    for key in location:
        if get_origin(kind) is Annotated:
            kind = get_args(kind)[0]
        if NoneType in get_args(kind):
            kind = get_args(kind)[0]
        if stage := _stage_of(kind, key):  # pydantic names the optimizer of a stage as if it were a key
            kind = stage
            continue
        path.append(key)
        if isinstance(kind, type) and issubclass(kind, BaseModel):
            owner, kind = kind, kind.model_fields[key].annotation if key in kind.model_fields else None
        else:
            kind = get_args(kind)[1] if get_origin(kind) is dict else None
    return tuple(path), owner


def _stage_of(kind: Any, optimizer: str) -> type[Stage] | None:
    members = get_args(kind) if isinstance(kind, UnionType) else ()
    stages = [member for member in members if isinstance(member, type) and issubclass(member, Stage)]
    return next((stage for stage in stages if optimizer in get_args(stage.model_fields["optimizer"].annotation)), None)
