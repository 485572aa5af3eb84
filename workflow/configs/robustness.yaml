# Three budgets on three suites, and two traps, gathered in results/robustness/tables/robustness.md.
# For your own algorithms, add: --config robustness=mine   or   --config "robustness=[mine, auto]"
results: results/robustness
store: results/runs
run: []
complexity: []
robustness: [k-means, shadelab-best, bipop-cma-es, l-srtde, auto]
