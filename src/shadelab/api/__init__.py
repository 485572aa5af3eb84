"""The optimizers on a function of your own, and the results of a study, from Python."""
