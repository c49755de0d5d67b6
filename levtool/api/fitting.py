"""One rate law, fitted to all the runs of a laboratory study."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Unpack

from levtool.api.arguments import Files, Rows, documented
from levtool.api.progress import no_progress_bar, progress_bar
from levtool.api.studies import load_study
from levtool.errors import error_context
from levtool.lab.fitting.fit import fit_study
from levtool.lab.fitting.result import LawFit
from levtool.options import parse_option
from levtool.options.fitting import StudyOptions
from levtool.options.option import Value, require_known


@documented
def fit(
    runs: Rows,
    reactor: str | None = None,
    *,
    law: str = "power",
    reaction: str | None = None,
    set: str | Iterable[str] | Mapping[str, str | float] | None = None,
    k_at: Value = None,
    scatter: str | None = None,
    volume: Value = None,
    signal_start: Value = None,
    signal_end: Value = None,
    start: Value = None,
    until: Value = None,
    temperature: Value = None,
    feed: str | Mapping[str, str | float] | None = None,
    gas: bool = False,
    pressure: Value = None,
    progress: bool = False,
    files: Files | None = None,
    **options: Unpack[StudyOptions],
) -> LawFit:
    """Fit one rate law to all the runs of a study, through each reactor's own balance.

    No starting values are needed. The feed values describe the laboratory's feed.

    Parameters
    ----------
    runs : path, open file, DataFrame or dict of columns
        The runs: stacked, side by side or on several sheets. Columns may give any species' feed and
        outlet, partial pressures, and the temperature.
    reactor : str
        "batch", "cstr" or "pfr": where the runs were made. Without it, `runs` holds measured rates.
    law : str
        A name or a formula as in `tabulate`, in the units of the file's columns. "auto" ranks the named
        laws. Runs at clearly different temperatures add E, in kJ/mol.
    set : str, list or dict
        Parameters to fix, like "n_A=1" or {"n_A": 1}.
    k_at : str
        The temperature at which k is given, like "300 K". Default: one amid the runs.
    volume : str or float
        The laboratory reactor's volume, or its catalyst mass.
    signal_end : str or float
        A signal's value at full conversion, or "fit".
    temperature : str
        That of all the runs, if the file does not give it.
    progress : bool
        Show a progress bar, if standard error is a terminal.

    Returns
    -------
    LawFit
        With `law`, `good`, and `parameters`, each of which has `value`, `se`, `low`, `high` and `unit`.

    Examples
    --------
    >>> run = {"t (min)": [0, 1, 2, 3, 4], "CA (mol/L)": [1, 1 / 2, 1 / 3, 1 / 4, 1 / 5]}
    >>> round(fit(run, "batch").parameters["n_A"].value, 3)
    2.0
    """
    require_known(options, StudyOptions)
    fixed = parse_option("set", set) or {}
    reference = parse_option("k_at", k_at)
    given: dict[str, Any] = {
        "reactor": reactor,
        "reaction": reaction,
        "volume": volume,
        "signal_start": signal_start,
        "signal_end": signal_end,
        "start": start,
        "until": until,
        "temperature": temperature,
        "feed": feed,
        "gas": gas,
        "pressure": pressure,
        **options,
    }
    study, inputs = load_study(runs, given, law, files)
    with error_context(study.origin.name if study.origin else "the runs"):
        result = fit_study(
            study, law, fixed, reference, scatter, progress_bar if progress else no_progress_bar
        )
    return replace(result, inputs=inputs)
