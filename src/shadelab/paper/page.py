"""The report of a run that holds the paper's studies. It shows the paper's claims, tables and figures."""

from collections import Counter

from shadelab.paper.claims import NOT_TESTED
from shadelab.paper.reproduction import Reproduction
from shadelab.paper.studies import is_papers
from shadelab.report.page import report_page
from shadelab.report.table import Table
from shadelab.store.manifest import Manifest


def paper_page(paper: Reproduction, studies: list[Manifest], sections: list[str], timings: list[Table]) -> str:
    """A user's own studies come first."""
    verdicts = Counter(claim.verdict for topic in paper.topics for claim in topic.claims)
    if "Table IX" in paper.tables:  # which shows the first
        timings = timings[1:]
    return report_page(
        studies,
        sections,
        timings,
        "paper/templates/paper.html",
        paper=paper,
        topics=[topic for topic in paper.topics if any(claim.verdict != NOT_TESTED for claim in topic.claims)],
        verdicts=verdicts,
        untested=verdicts[NOT_TESTED],
        users_studies=[study.name for study in studies if not is_papers(study)],
    )
