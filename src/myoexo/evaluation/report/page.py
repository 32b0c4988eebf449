"""Fill the page's template. The plotting library is inlined, so the page works offline."""

from __future__ import annotations

from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from myoexo import __version__
from myoexo.evaluation.batch import Evaluation
from myoexo.evaluation.tables import short_names, tables


def render_report(evaluation: Evaluation) -> str:
    loader = PackageLoader("myoexo.evaluation.report", "assets")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    return environment.get_template("page.html").render(
        evaluation=evaluation,
        tables=list(tables(evaluation)),
        recordings=short_names([result.name for result in evaluation.models[0].recordings]),
        version=__version__,
        plotly=get_plotlyjs(),
    )
