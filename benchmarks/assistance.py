"""What each mode does for the half of the simulated population that it was not tuned on."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from joblib import Parallel, delayed

from benchmarks.table import MISSED, Grid, Result, Row, at_most
from myoexo.control.modes import choosing
from myoexo.control.settings import ControllerSettings
from myoexo.core.joint import Limits
from myoexo.evaluation.simulated.trials import Score, Trial
from myoexo.rig import load_rig
from myoexo.sim.description import Body
from myoexo.sim.motor import SimulatedMotor
from myoexo.sim.population import Subject, population
from myoexo.sim.wearer import STEP_S, WearerSettings
from testbed.assistance import OSCILLATION_DEG, SUPPORT, dropping, relaxing, swing_deg

TITLE = "Modes, on simulated wearers: median (worst)"
WEARERS, TRAINED_WEARERS = 21, 7
# The default 12 N·m cannot hold much more in a position.
LIGHT_KG = 2.0
DELAYS_S = (0.01, 0.1, 0.2, 0.4)
SCORES = {
    "effort": (lambda score: 100 * score.effort_change, "+.0f", " %"),
    "tracking error": (lambda score: math.degrees(score.error_rad), ".1f", "°"),
    "its change": (lambda score: math.degrees(score.error_change_rad), "+.1f", "°"),
    "opposing": (lambda score: 100 * score.opposing, ".0f", " %"),
}
TARGETS = {
    "support": {"effort": -50, "its change": 3, "opposing": 5},
    "admittance": {"tracking error": 8},
    "compliant follow": {"effort": -20, "opposing": 10},
}


def results() -> Iterator[Result]:
    lines = [*_effort_lines(), *_position_lines(), *_estimator_lines()]
    yield Grid(("mode", "wearers", *SCORES, "faults"), lines)
    yield from _drops()
    yield from _mirror()
    yield _steadiness()


def _effort_lines() -> Iterator[list[str]]:
    everyone = population(WEARERS)
    found = _each(_scores, everyone, ("support", "assist"))
    yield _line("support", "with 0–5 kg", [each[0] for each in found])
    loose = [each[0] for each, s in zip(found, everyone, strict=True) if not s.wearer.cocontraction]
    yield _line("support", "who do not co-contract", loose, is_subgroup=True)
    default = [
        Subject(WearerSettings(seed), SimulatedMotor.Settings(Body(load=load)))
        for load in (0.0, 2.0, 5.0)
        for seed in range(3)
    ]
    scores = [score for (score,) in _each(_scores, default, ("support",))]
    yield _line("support", "runs of the default one, 0–5 kg", scores, is_subgroup=True)
    yield _line("assist", "with 0–5 kg", [each[1] for each in found])


def _position_lines() -> Iterator[list[str]]:
    light = population(WEARERS, most_load=LIGHT_KG)
    admittance, switch = zip(*_each(_scores, light, ("admittance", "switch")), strict=True)
    yield _line("admittance", "with 0–2 kg", admittance)
    groups = {
        "who are weak": [bool(s.wearer.weakness) for s in light],
        "who anticipate": [s.wearer.habit == "anticipates" for s in light],
        "who only react": [s.wearer.habit == "reacts" for s in light],
    }
    for who, members in groups.items():
        scores = [score for score, member in zip(admittance, members, strict=True) if member]
        yield _line("admittance", who, scores, is_subgroup=True)
    yield _line("switch", "with 0–2 kg", switch)


def _estimator_lines() -> Iterator[list[str]]:
    few, modes = population(TRAINED_WEARERS, most_load=LIGHT_KG), ("compliant follow", "follow")
    for mode, scores in zip(modes, zip(*_each(_scores, few, modes), strict=True), strict=True):
        yield _line(mode, "with 0–2 kg", scores)


def _drops() -> Iterator[Row]:
    few = population(TRAINED_WEARERS)
    for kg in (0.5, 3.0):
        alone, helped = np.transpose(_each(dropping, few, kg))
        label = f"`support`: throw of an arm held at 1 rad when {kg:g} kg is dropped"
        detail = f"medians {np.median(helped):.0f}° and {np.median(alone):.0f}°"
        yield at_most(label, max(helped / alone), 1, "{:.2f}× unassisted, at worst", detail)
    alone, helped, driven_s = np.transpose(_each(relaxing, few))
    speeds = f"{_spread(helped)} rad/s; unassisted {_spread(alone)}"
    yield Row("`support`: greatest speed of an arm that goes limp there", speeds)
    yield Row("From then until there is no torque", f"{_spread(driven_s)} s")


def _mirror() -> Iterator[Row]:
    rig = load_rig("sim_mirror")
    subject = Subject(rig.settings("wearer"), rig.settings("actuator").motor.settings)
    trial = Trial(subject, rig.settings("controller"))
    run = trial.assisted().since(trial.settling_s)
    distance = f"{math.degrees(run.tracking_error):.1f}° RMS"
    yield Row("Mirror therapy: the limp arm's distance from the free one", distance)
    moving = np.abs(np.gradient(run.intended, STEP_S)) > 0.3
    speed = np.abs([order.velocity for order in run.orders])[moving]
    still, flat_out = 100 * np.mean([speed < 1e-6, speed > 0.99 * Limits().max_speed], axis=1)
    steps = f"still for {still:.0f} % of steps, at the speed limit for {flat_out:.0f} %"
    yield Row("Its setpoint during a move", steps)


def _steadiness() -> Grid:
    assist = ControllerSettings("assist")
    cases = {
        "`support`": SUPPORT,
        "`admittance`": ControllerSettings("admittance"),
        **{f"`assist`, gain {gain}": replace(assist, assist_gain=gain) for gain in (30, 60, 120)},
    }
    lines = []
    for name, controller in cases.items():
        swings = [max(_each(swing_deg, range(2), controller, delay_s)) for delay_s in DELAYS_S]
        lines.append(
            [name, *(f"{s:.0f}°" + ", oscillates" * bool(s > OSCILLATION_DEG) for s in swings)]
        )
    return Grid(("swing, by delay", *(f"{1e3 * each:.0f} ms" for each in DELAYS_S)), lines)


def _each(function, items, *arguments):
    return Parallel(-1)(delayed(function)(item, *arguments) for item in items)


def _scores(subject: Subject, modes: Sequence[str]) -> list[Score]:
    return [Trial(subject, ControllerSettings(**choosing(mode))).score() for mode in modes]


def _line(mode: str, who: str, scores: Sequence[Score], is_subgroup: bool = False) -> list[str]:
    """A target is for the median of a mode's whole group."""
    cells, targets = [], {} if is_subgroup else TARGETS.get(mode, {})
    for name, (value_of, form, unit) in SCORES.items():
        values = [value_of(score) for score in scores]
        cells.append(f"{np.median(values):{form}}{unit} ({max(values):{form}})")
        if name in targets:
            cells[-1] += f"; aim ≤ {targets[name]}" + f", {MISSED}" * bool(
                np.median(values) > targets[name]
            )
    faults = sum(bool(score.fault) for score in scores)
    label = "" if is_subgroup else re.sub(r"\w+$", r"`\g<0>`", mode)
    return [label, f"{len(scores)} {who}", *(each.replace("-", "−") for each in cells), str(faults)]


def _spread(values: Sequence[float], form: str = ".1f") -> str:
    return f"{np.median(values):{form}} ({max(values):{form}})"
