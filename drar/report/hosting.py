"""The report as a page of a site, with buttons to decide and to ask."""

from dataclasses import dataclass
from functools import cache

from jinja2 import Environment

from drar.report.money import charged_parts
from drar.report.terms import charged_terms
from drar.report.timeline import local_time
from drar.wording.templating import templates_of
from drar_documents.request import Request
from drar_documents.result import Explanation, Result


@dataclass(frozen=True)
class Host:
    """A site that serves the page as its own, and answers the page's forms."""

    address: str
    """They post to `choices` and `why-not` under it."""
    head: str
    top: str
    """Like `head`, trusted markup."""


def render_hosted(host: Host, request: Request, result: Result) -> bytes:
    # Only the process that draws the page needs the libraries for that.
    from drar.report.page import render_page

    return render_page(request, result, host)


def render_explanation(explanation: Explanation) -> str:
    """A piece of the page, to answer `why-not` with."""
    rises = {}
    if cost := explanation.cost:
        unit, labels = cost.currency or "", charged_parts([cost])
        rises = {label: f"{getattr(cost, field):+z,.0f} {unit}" for field, label in labels.items()}
    elif terms := explanation.terms:
        labels = {"propagated_delay": "Propagated delay"} | charged_terms([terms])
        rises = {label: f"{getattr(terms, field):+z,.1f} min" for field, label in labels.items()}
    piece = _templates().get_template("explanation.html")
    return piece.render(explanation=explanation, rises=rises)


@cache
def _templates() -> Environment:
    return templates_of("drar.report", {"local_time": local_time}, {})
