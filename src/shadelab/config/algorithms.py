"""Resolve `extends` and sweeps into algorithms with complete, checked settings."""

import itertools
import math
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from shadelab.config.layers import KeyFault, Keys, merge, validate
from shadelab.config.schema import MAX_ALGORITHMS
from shadelab.config.yaml_file import read_yaml
from shadelab.errors import unknown
from shadelab.files import file_name
from shadelab.optimizers.registry import OPTIMIZERS
from shadelab.optimizers.schema import SettingError, Settings

_LINKS = ("extends", "optimizer")
_BUILT_IN = Path(__file__).with_name("built_in.yaml")
_MAX_SWEPT_NAME = 200


class Algorithm(NamedTuple):
    optimizer: str
    settings: Settings
    origins: dict[str, Keys]  # where in the config each setting was given, the latest last
    keys: Keys

    def changed(self, changes: Mapping[str, Any], keys: Keys) -> "Algorithm":
        # Null removes a stage or an option. For a setting it is a forgotten value, which the schema refuses.
        given = merge(self.settings.model_dump(exclude_unset=True), changes)
        given |= {key: None for key, value in changes.items() if value is None}
        settings = validate(type(self.settings), given, keys, _LINKS)
        inherited = {key: origin for key, origin in self.origins.items() if key not in changes}
        return Algorithm(self.optimizer, settings, inherited | {key: (*keys, key) for key in changes}, keys)

    def resolve(self, dimension: int) -> dict[str, Any]:
        try:
            return self.settings.resolve(dimension)
        except SettingError as error:
            given = [origin for key, origin in self.origins.items() if key in error.keys]
            raise KeyFault(given[-1] if given else (*self.keys, error.keys[0]), error.cause) from None


class Sweep(NamedTuple):
    algorithms: dict[str, Algorithm]
    grid: dict[str, list[str]]  # the levels of each key that varies


def resolve_algorithms(entries: Mapping[str, Mapping[str, Any]]) -> dict[str, Algorithm]:
    """With the built-in ones whose names the config has left free."""
    check_distinct(list(entries), ("algorithms",))
    taken = {name.casefold() for name in entries}
    entries = {**entries, **{name: entry for name, entry in read_yaml(_BUILT_IN).items() if name not in taken}}
    resolved: dict[str, Algorithm] = {}
    for name in entries:
        for link in reversed(_ancestry(name, entries, resolved)):
            entry, keys = dict(entries[link]), ("algorithms", link)
            parent, optimizer = entry.pop("extends", None), entry.pop("optimizer", None)
            base = _blank(optimizer, entry, keys) if parent is None else resolved[str(parent)]
            if optimizer not in (None, base.optimizer):
                raise KeyFault((*keys, "optimizer"), f"differs from that of {parent!r}, which it extends")
            resolved[link] = base.changed(entry, keys)
    return {name: resolved[name] for name in entries}


def _ancestry(name: str, entries: Mapping[str, Mapping[str, Any]], resolved: Mapping[str, Any]) -> list[str]:
    """`name` and what it extends, as far as they are unresolved."""
    chain: list[str] = []
    while name not in resolved:
        chain.append(name)
        if entries[name].get("extends") is None:
            break
        keys, name = ("algorithms", name, "extends"), str(entries[name]["extends"])
        if name not in entries:
            raise KeyFault(keys, unknown("algorithm", name, entries))
        if name in chain:
            raise KeyFault(keys, f"a cycle: {' → '.join([*chain[chain.index(name) :], name])}")
    return chain


def _blank(optimizer: Any, entry: Mapping[str, Any], keys: Keys) -> Algorithm:
    if optimizer is None:
        for key in entry:
            if get_close_matches(key, _LINKS, cutoff=0.7):
                raise KeyFault((*keys, key), unknown("key", key, _LINKS))
        raise KeyFault(keys, "needs the key `optimizer` or `extends`")
    if str(optimizer) not in OPTIMIZERS:
        raise KeyFault((*keys, "optimizer"), unknown("optimizer", optimizer, OPTIMIZERS))
    return Algorithm(optimizer, OPTIMIZERS[optimizer].model_construct(), {}, keys)


def look_up(name: Any, algorithms: Mapping[str, Algorithm], keys: Keys) -> Algorithm:
    if str(name) not in algorithms:
        raise KeyFault(keys, unknown("algorithm", name, algorithms))
    return algorithms[str(name)]


def expand_sweep(sweep: Mapping[str, Any], algorithms: Mapping[str, Algorithm], keys: Keys) -> Sweep:
    """One algorithm for each combination of values, named like `k-means+population=40`."""
    given: dict[str, Any] = {"algorithm": []} | dict(sweep)
    axes = {key: values if isinstance(values, list) else [values] for key, values in given.items()}
    if len(axes) < 2 or not all(axes.values()):
        raise KeyFault(keys, "needs `algorithm` and a list of values for at least one setting")
    if (count := math.prod(map(len, axes.values()))) > MAX_ALGORITHMS:
        raise KeyFault(keys, f"makes {count:,} algorithms, and the limit is {MAX_ALGORITHMS:,}")
    swept: dict[str, Algorithm] = {}
    levels: dict[str, dict[str, None]] = {key: {} for key in axes}
    for base, *values in itertools.product(*axes.values()):
        changes: dict[str, Any] = {}
        for key, value in zip(list(axes)[1:], values, strict=True):
            changes = merge(changes, nested(key, value))
        algorithm = look_up(base, algorithms, (*keys, "algorithm")).changed(changes, keys)
        spelt = {key: _spell(algorithm.settings, key) for key in list(axes)[1:]}
        name = "+".join([str(base), *(f"{key}={text}" for key, text in spelt.items())])
        if name in swept or len(file_name(name).encode()) > _MAX_SWEPT_NAME:
            raise KeyFault(keys, f"{name[:200]} {'comes twice' if name in swept else 'is too long a name'}")
        swept[name] = algorithm
        for key, text in ({"algorithm": str(base)} | spelt).items():
            levels[key][text] = None
    return Sweep(swept, {key: list(texts) for key, texts in levels.items() if len(texts) > 1})


def nested(key: str, value: Any) -> dict[str, Any]:
    """The change that a key such as `options.popsize` stands for."""
    for part in reversed(key.split(".")):
        value = {part: value}
    return value


def setting_at(settings: Settings, key: str) -> Any:
    value: Any = settings.model_dump(include={key.partition(".")[0]})
    for part in key.split("."):
        value = value.get(part) if isinstance(value, dict) else None
    return value


def _spell(settings: Settings, key: str) -> str:
    value = setting_at(settings, key)
    return str(value).lower() if isinstance(value, bool) else str(value).removesuffix(".0")


def check_distinct(names: list[str], keys: Keys) -> None:
    """Names become file names, and some file systems ignore case."""
    seen: dict[str, str] = {}
    for name in names:
        if (other := seen.get(name.casefold())) is not None:
            raise KeyFault((*keys, name), "comes twice" if other == name else f"differs from {other!r} only in case")
        seen[name.casefold()] = name
