"""Whatever a tracer log holds, `rtd` gives finite numbers or says what is wrong, and numpy never warns."""

import warnings

import numpy as np

import levtool


def odd_log(rng):
    count = rng.choice([4, 5, 7, 12, 30, 90])
    steps = [
        np.ones(count),
        rng.exponential(1, count),
        10 ** rng.uniform(-9, 3, count),
        rng.integers(0, 2, count),
    ]
    time = np.cumsum(steps[rng.integers(4)]) + rng.choice([-1, -1, 0, -3, 1e9])
    place = np.linspace(0, 1, count)
    shapes = [
        place * np.exp(-rng.uniform(1, 60) * place),
        np.exp(-rng.uniform(0, 900) * place),
        place > rng.random(),
        np.arange(count) == rng.integers(count),
        np.sin(rng.uniform(1, 40) * place),
        rng.integers(0, 3, count),
        place,
        np.zeros(count),
    ]
    signal = rng.choice([1, 1, -1]) * shapes[rng.integers(len(shapes))] + rng.choice([0, 0, 1, 1e12])
    signal = signal + rng.choice([0, 0, 1e-13, 0.003, 0.1]) * rng.normal(size=count)
    if rng.random() < 0.3:
        signal = np.maximum(signal, 0)
    scales = rng.choice([1, 1, 1, 1, 1, 1e-200, 1e-30, 1e30, 1e200], 2)
    return {"t (s)": scales[0] * time, "C": scales[1] * signal}


def odd_options(rng, log):
    options = {"step": rng.random() < 0.4, "rule": rng.choice(["auto", "auto", "trapezoid", "simpson"])}
    for name, column in (("baseline", "C"), ("signal_end", "C"), ("start", "t (s)"), ("until", "t (s)")):
        if rng.random() < 0.15 and (options["step"] or name != "signal_end"):
            options[name] = float(rng.choice(log[column]))
    return options


def test_odd_logs():
    rng = np.random.default_rng(17)
    count = 400
    answered = 0
    for _ in range(count):
        log = odd_log(rng)
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            try:
                times = levtool.rtd(log, **odd_options(rng, log))
            except levtool.LevtoolError:
                continue
            numbers = [times.mean, times.variance, times.tanks, times.baseline, times.drift, times.noise]
        assert np.isfinite([*numbers, *times.e, *times.f]).all()
        assert min(times.mean, times.variance) > 0
        assert not {"nan", "inf", "nan%", "inf%"} & set(" ".join(times.notes).split())
        answered += 1
    assert answered > count / 8
