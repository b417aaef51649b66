"""Converts a search to plain data for pickling, and back."""

from dataclasses import fields
from typing import Any

from lsdop.optimizers import optimizer_settings
from lsdop.search.driver import Driver, OutsidePoint
from lsdop.search.scaling import Scaling
from lsdop.search.stack import WRAPPERS
from lsdop.search.wrapper import Wrapper
from lsdop.settings import FrameworkSettings
from lsdop.states import filled, rebuilt

_OF_DRIVER = ("context", "groups", "hints", "tolerance", "has_warned")
_OF_EXCHANGE = ("best", "worst", "best_row", "counts")


def state_of(search: Wrapper) -> dict[str, Any]:
    driver = search.driver
    wrappers = {name: found for name, kind in WRAPPERS.items() if (found := search.find(kind))}
    return {
        "lower": driver.box[0],
        "upper": driver.box[1],
        "avoids_edges": driver.scaling.avoids_edges,
        "maximize": driver.sign > 0,
        "framework": driver.framework.model_dump(),
        "optimizer": driver.optimizer and driver.optimizer.model_dump(),
        "driver": {name: getattr(driver, name) for name in (*_OF_DRIVER, "random", "algorithm", "outside")},
        "exchange": {name: getattr(driver.exchange, name) for name in _OF_EXCHANGE},
        "wrappers": {
            name: {each.name: getattr(wrapper, each.name) for each in fields(wrapper) if each.name[0] != "_"}
            for name, wrapper in wrappers.items()
        },
    }


def resumed_search(state: dict[str, Any]) -> Wrapper:
    search: Any = _resumed_driver(state)
    for name in reversed(WRAPPERS):
        if name in state["wrappers"]:
            search = rebuilt(WRAPPERS[name], state["wrappers"][name]).around(search)
    return search


def _resumed_driver(state: dict[str, Any]) -> Driver:
    framework, optimizer, own = (
        FrameworkSettings.checked(state["framework"]),
        state["optimizer"],
        state["driver"],
    )
    scaling = Scaling((state["lower"], state["upper"]), avoids_edges=state["avoids_edges"])
    driver = Driver(framework, optimizer and optimizer_settings(optimizer), scaling, state["maximize"])
    for name in _OF_DRIVER:
        setattr(driver, name, own[name])
    for name in _OF_EXCHANGE:
        setattr(driver.exchange, name, state["exchange"][name])
    driver.random = filled(driver.random, own["random"])
    driver.outside = own["outside"] and OutsidePoint(*own["outside"])
    if driver.groups:
        driver.adopt(filled(driver.assemble(), own["algorithm"]))
    if driver.awaited:
        driver.ask(driver.awaited)  # the rows themselves are not stored
    return driver
