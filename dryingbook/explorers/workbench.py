"""The page of `dryingbook app`: the explorers that do a job, each in a tab."""

from functools import partial
from html import escape
from pkgutil import resolve_name
from typing import Any

import ipywidgets

from dryingbook.errors import InputError
from dryingbook.explorers import fit_upload
from dryingbook.explorers.kit import Choice, Explorer
from dryingbook.explorers.kit.view import PIXELS, as_html, caution
from dryingbook.explorers.prediction import prediction_explorer
from dryingbook.measurements.product_fit import fit_product
from dryingbook.models.documents import bundled
from dryingbook.models.product import Product

_OWN_RUNS = "The runs in the tab Fit"
_DRYERS = {
    "Biomass dryer": "dryingbook.explorers.chamber:whole_dryer",
    "Recirculating dryer": "dryingbook.explorers.recirculation:humidity_control",
}


def _heading(title: str, question: str) -> Any:
    return ipywidgets.HTML(f"<h3 style='margin:0'>{escape(title)}</h3>{as_html(question)}")


def _opened(plan: Explorer) -> list[Any]:
    return [_heading(plan.title, plan.question), plan().widget]


def _dryer(name: str) -> list[Any]:
    return _opened(resolve_name(name))


class Workbench:
    """A tab is filled when it is first opened, so that the page does not wait for all four."""

    def __init__(self) -> None:
        self.fitting = fit_upload.UploadExplorer()
        self.product = Choice("Product", [*bundled("products"), _OWN_RUNS]).widget()
        self._forecast = ipywidgets.VBox()
        self._predicted: object = None
        self._contents = {
            "Fit": lambda: [_heading(fit_upload.TITLE, fit_upload.QUESTION), self.fitting.widget],
            "Predict": lambda: [self.product, self._forecast],
            **{title: partial(_dryer, name) for title, name in _DRYERS.items()},
        }
        pages = [ipywidgets.VBox(layout={"max_width": f"{PIXELS + 4}px"}) for _ in self._contents]
        self.tabs = ipywidgets.Tab(pages, titles=list(self._contents))
        self.widget = ipywidgets.VBox([ipywidgets.HTML("<h1>Drying workbench</h1>"), self.tabs])
        self.tabs.observe(self._open, "selected_index")
        self.product.observe(self._follow_product, "value")
        self._open()

    def _open(self, _: object = None) -> None:
        index = self.tabs.selected_index
        page, title = self.tabs.children[index], self.tabs.titles[index]
        if not page.children:
            page.children = [ipywidgets.HTML("Working…")]
            page.children = self._contents[title]()
        if title == "Predict":
            self._follow_product()

    def _follow_product(self, _: object = None) -> None:
        """Open the forecast anew if the product has changed, or the runs that it is fitted to."""
        own = self.product.value == _OWN_RUNS
        wanted = self.fitting.results if own else self.product.value
        if wanted is None or wanted is not self._predicted:
            self._predicted = wanted
            self._forecast.children = [ipywidgets.HTML("Working…")]
            try:
                self._forecast.children = self._own_forecast() if own else _forecast(str(wanted))
            except InputError as error:
                hint = " Give it in the tab Fit." if "--" in str(error) else ""
                self._forecast.children = [ipywidgets.HTML(caution(f"{error}{hint}"))]

    def _own_forecast(self) -> list[Any]:
        if self.fitting.results is None:
            raise InputError("The tab Fit has no runs. Mend what it reports, and come back.")
        faces = self.fitting.form.options().get("faces", 2)
        fitted = fit_product(
            self.fitting.results.reading, name="your product", faces=faces, progress=False
        )
        account = ipywidgets.HTML(f"<div class='drying-fits'>{fitted._repr_html_()}</div>")
        return [*_opened(prediction_explorer(fitted.product)), account]


def _forecast(name: str) -> list[Any]:
    return _opened(prediction_explorer(Product.load(name)))
