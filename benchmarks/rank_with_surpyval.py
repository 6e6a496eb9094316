"""The peer for rank_speed.py: surpyval's fit, and its remaining life for each unit."""

import sys

import pandas as pd
from surpyval.degradation import DegradationAnalysis

if __name__ == "__main__":
    readings, limit = pd.read_csv(sys.argv[1]), float(sys.argv[2])
    columns = (readings[name].to_numpy() for name in ("hours", "wear", "aircraft"))
    model = DegradationAnalysis.fit(*columns, threshold=limit)
    for _, unit in readings.groupby("aircraft"):
        model.predict_rul(unit["hours"].to_numpy(), unit["wear"].to_numpy())
