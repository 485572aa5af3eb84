"""The search for good settings of an algorithm, on Optuna."""
