"""What the headings and labels of people's tables mean."""

import re
from collections.abc import Callable

Reader = Callable[[str], str]  # of a label
_HEADINGS = {  # of each role, the likeliest first
    "algorithm": "algorithm algorithms algorithmname algname algid alg algo method optimizer optimiser solver variant",
    "function": "function functions func fun fn fid funcid functionid funcno functionno funcnum functionnumber "
    "problem prob benchmark testfunction functionname f no",
    "dimension": "dimension dimensions dim dims ndim nvar d",
    "run": "run runid runno runnumber trial rep repeat repetition replicate seed instance iid",
    "error": "error err finalerror besterror errorvalue gap precision",
    "result": "best bestvalue bestfitness bestsofar bestcost fbest bestf besty fmin value fitness cost objective "
    "result final fx fval rawy y",
    "evaluations": "feterm evaluations evals fes fe nfe nfes nfev fevals functionevaluations",
    "optimum": "optimum",
    "mean": "mean meanerror average avg ave",
    "std": "std sd stdev stddev standarddeviation stddeviation",
    "runs": "runs nruns n count",
    "statistic": "statistic statistics stat stats metric measure criterion criteria index",
    "other": "worst median min max rank time seconds cputime runtime evaluationsused restarts outside bestpoint "
    "bestx suite note notes comment comments sign p pvalue total sum",
}
_ROLES = {
    heading: (role, place) for role, headings in _HEADINGS.items() for place, heading in enumerate(headings.split())
}
_FUNCTION = re.compile(r"(?:function|func|fun|fn|f)[\s_#.-]*(\d{1,9})", re.IGNORECASE)
_DIMENSION = re.compile(r"(?:dim|d)[\s_#=-]*(\d{1,9})|(\d{1,9})[\s_-]*d", re.IGNORECASE)
_DIMENSION_IN_TEXT = re.compile(rf"(?<![^\W_])(?:{_DIMENSION.pattern})(?![^\W_])", re.IGNORECASE)
_RUN = re.compile(r"(?:run|trial|seed|r)[\s_#.-]*(\d{1,15})", re.IGNORECASE)
_TOTAL = re.compile(
    r"(grand |sub)?totals?|sum|summe|gesamt|overall|mean|average|avg|std|median|((mean|average|avg\.?|final) )?ranks?"
    r"|[wtl+=≈~−-]\s*/\s*[wtl+=≈~−-]\s*/\s*[wtl+=≈~−-]",
    re.IGNORECASE,
)


def _plain(heading: str) -> str:
    """Without case, punctuation, or a remark in brackets."""
    return re.sub(r"[\W_]", "", re.sub(r"\s+[(\[].*[)\]]$", "", heading)).casefold()


def role_of(heading: str) -> str | None:
    if not heading or re.fullmatch(r"Unnamed: \d+|x_?\d+", heading):  # row numbers, and coordinates
        return "other"
    return _ROLES.get(_plain(heading), (None, 0))[0]


def columns_by_role(header: list[str]) -> dict[str, list[int]]:
    """The places of the columns that have each role, the likeliest first."""
    found: dict[str, list[int]] = {}
    known = [place for place, heading in enumerate(header) if _plain(heading) in _ROLES]
    for place in sorted(known, key=lambda place: _ROLES[_plain(header[place])][1]):
        found.setdefault(_ROLES[_plain(header[place])][0], []).append(place)
    return found


def moment_of(heading: str) -> tuple[str, str] | None:
    """The algorithm and the role in `jSO mean`, `jSO (Std)` or `mean_jSO`."""
    moment = r"(?P<role>mean|avg|average|std\.?(?:[\s_]?dev\.?)?|stdev|sd)"
    for pattern in (rf"(?P<name>.+?)[\s_.:(]+{moment}\)?", rf"{moment}[\s_.:]+(?P<name>.+)"):
        if match := re.fullmatch(pattern, heading, re.IGNORECASE):
            return match["name"], str(role_of(match["role"]))
    return None


def _number_in(pattern: re.Pattern[str], label: str) -> str:
    match = pattern.fullmatch(label)
    return str(int(match[match.lastindex or 0])) if match else label


def function_number(label: str) -> str:
    """`1` for `F01`. Any other label stays as it is, here and in the next two."""
    return _number_in(_FUNCTION, label)


def dimension_number(label: str) -> str:
    return _number_in(_DIMENSION, label)


def run_number(label: str) -> str:
    return _number_in(_RUN, label)


def dimension_in(title: str) -> str | None:
    """As in `results_D10` or `Errors at 30D`, if it names only one."""
    found = {first or second for first, second in _DIMENSION_IN_TEXT.findall(title)}
    return found.pop() if len(found) == 1 else None


def without_dimension(title: str) -> str:
    return _DIMENSION_IN_TEXT.sub("", title).strip(" _-")


def is_total(label: str) -> bool:
    """Whether a row with this label sums up others."""
    return bool(_TOTAL.fullmatch(label.rstrip(": ")))
