"""The families into which each suite's report sorts its functions."""

_CEC = ("unimodal", "multimodal", "hybrid", "composition")
_BBOB = ("separable", "moderately conditioned", "ill-conditioned", "multimodal, structured", "multimodal, unstructured")
# The last function of each family.
_ENDS = {
    "cec2022": dict(zip(_CEC, (1, 5, 8, 12), strict=True)),
    "cec2020": dict(zip(_CEC, (1, 4, 7, 10), strict=True)),
    "cec2017": dict(zip(_CEC, (3, 10, 20, 30), strict=True)),
    "cec2014": dict(zip(_CEC, (3, 16, 22, 30), strict=True)),
    "traps": {"shifted and rotated": 5, "centred": 10, "not rotated": 15},
    "bbob": dict(zip(_BBOB, (5, 9, 14, 19, 24), strict=True)),
}


def family_of(suite: str, function: int | str) -> str | None:
    if isinstance(function, str):
        return None
    return next((family for family, last in _ENDS.get(suite, {}).items() if function <= last), None)
