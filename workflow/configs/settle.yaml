# The paper's claims with 300 runs on an independent set of seeds, beside the paper's own 30. Two hours on two cores.
# The number of runs, the seeds and the rules for the verdicts were fixed before it first ran: see docs/statistics.md.
results: results/settle
store: results/runs
studies:
  settle-ablation:   {algorithms: [nl-shade-rsp, midpoint, restart, resampling, k-means], runs: 300, seeds: 2022}
  settle-population: {sweep: {algorithm: k-means, population: [40, 100, 160, 200, 400, 600]}, dimensions: [20], runs: 300, seeds: 2022}
  settle-baselines:  {algorithms: [nl-shade-rsp, des, cma-es, k-means], dimensions: [20], runs: 300, seeds: 2022}
run: [ablation, population, baselines, settle-ablation, settle-population, settle-baselines]
