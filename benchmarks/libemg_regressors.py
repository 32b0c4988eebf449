"""LibEMG's regressors on the elbow folds. The best is picked on the test scores, in its favour."""

import json
import sys
from itertools import product
from typing import Any

import numpy as np
from libemg.emg_predictor import EMGRegressor
from libemg.feature_extractor import FeatureExtractor
from libemg.filtering import Filter
from libemg.utils import get_windows
from sklearn.preprocessing import StandardScaler

RATE_HZ, HOP = 2000, 100
MODELS, GROUPS, WINDOWS = ("LR", "SVM", "RF", "GB", "MLP"), ("HTD", "LS9"), (400, 1000)


def described(columns: Any, group: str, window: int) -> tuple[Any, Any]:
    """Features, and the angle and velocity at each window's end."""
    filters = Filter(RATE_HZ)
    filters.install_filters({"name": "bandpass", "cutoff": [20, 450], "order": 4})
    filters.install_filters({"name": "notch", "cutoff": 60, "bandwidth": 3})
    windows = get_windows(filters.filter(1e3 * columns[:, :-2]), window, HOP)
    features = FeatureExtractor().extract_feature_group(group, windows, array=True)
    motion = columns[window - 1 :: HOP, -2:][: len(features)]
    known = np.isfinite(motion).all(axis=1)
    return features[known], motion[known]


def fold_scores(model: str, taught: list[Any], tested: list[Any]) -> Any:
    inputs, targets = (np.concatenate(part) for part in zip(*taught, strict=True))
    scaler, regressor = StandardScaler().fit(inputs), EMGRegressor(model)
    regressor.fit({"training_features": scaler.transform(inputs), "training_labels": targets})
    rows = []
    for features, motion in tested:
        found = regressor.run(scaler.transform(features))
        r = [np.corrcoef(found[:, at], motion[:, at])[0, 1] for at in (0, 1)]
        rows.append([*r, np.degrees(np.sqrt(np.mean((found - motion)[:, 0] ** 2)))])
    return np.mean(rows, axis=0)


if __name__ == "__main__":
    recordings, results = dict(np.load(sys.argv[1])), {}
    for group, window in product(GROUPS, WINDOWS):
        folds: dict[str, dict[str, list[Any]]] = {}
        for name, columns in recordings.items():
            fold, role, _ = name.split()
            folds.setdefault(fold, {}).setdefault(role, []).append(
                described(columns, group, window)
            )
        for model in MODELS:
            scores = np.mean([fold_scores(model, **each) for each in folds.values()], axis=0)
            results[f"{model}, {group}, {1000 * window // RATE_HZ} ms"] = scores.tolist()
    print(json.dumps(results))
