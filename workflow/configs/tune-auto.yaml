# The two searches behind the settings of `auto`:  shadelab tune broad --configfile workflow/configs/tune-auto.yaml
# `broad` has rivals that we run. `split` then divides the budget anew against the entrants of two competitions, whose
# files it needs under entrants/. CEC 2011 and CEC 2014 play no part, and no other study uses these instances of BBOB.
# When they ran, `auto` had three more stages, which went because nothing was lost without them. So a new run differs.
results: results/tune-auto
algorithms:
  # Where each search began.
  draft:
    extends: auto
    stages:
      first:  {rate_boost: 0.6, sigma: 0.2, patience: 100D}
      axes:   {patience: 60D, shortest_step: 0.001}
      polish: {evaluations: 1500D}
      wide:   {rate_boost: 0.6, sigma: 0.25, population_factor: 0.6, evaluations: 1000D}
      main:   {population_factor: 1, share: 0.85, pbest_share: 0.7, f_base: 0.4, f_gain: 0.25}
  second-draft:
    extends: auto
    stages:
      axes:   {patience: 60D}
      polish: {evaluations: 250D}
      wide:   {sigma: 0.25, population_factor: 0.6, evaluations: 1000D}
      main:   {population_factor: 1, share: 0.85, pbest_share: 0.7, f_gain: 0.25}
studies:
  speed-30:   {algorithms: [l-srtde, shadelab-best, bipop-cma-es], competition: cec2024, runs: 6}
  final-30:   {algorithms: [l-srtde], competition: cec2026, runs: 6}
  cec2017-10: {algorithms: [l-srtde, shadelab-best], suite: cec2017, runs: 10}
  cec2022-10: {algorithms: [l-srtde, shadelab-best, k-means], dimensions: 10, runs: 10}
  cec2022-20: {algorithms: [l-srtde, shadelab-best, k-means], dimensions: 20, runs: 3}
  bbob-5-short:   {<<: &bbob {algorithms: [bipop-cma-es], suite: bbob, instances: [101, 102, 103, 104, 105, 106]},
                   dimensions: 5, budget: 100D, runs: 12}
  bbob-5-middle:  {<<: *bbob, dimensions: 5, budget: 1000D, runs: 12}
  bbob-5-long:    {<<: *bbob, dimensions: 5, budget: 10000D, runs: 12}
  bbob-20-short:  {<<: *bbob, dimensions: 20, budget: 100D, runs: 12}
  bbob-20-middle: {<<: *bbob, dimensions: 20, budget: 1000D, runs: 6}
  bbob-20-long:   {<<: *bbob, dimensions: 20, budget: 10000D, runs: 3}
  entrants-2024:  {algorithms: [second-draft], competition: cec2024, imports: [entrants/cec2024]}
  entrants-2022:  {algorithms: [second-draft], dimensions: 10, imports: [entrants/cec2022.csv]}
tuning:
  broad:
    algorithm: draft
    studies: [speed-30, final-30, cec2017-10, cec2022-10, cec2022-20,
              bbob-5-short, bbob-5-middle, bbob-5-long, bbob-20-short, bbob-20-middle, bbob-20-long]
    runs: {speed-30: 2, final-30: 2, cec2017-10: 3, cec2022-10: 4, cec2022-20: 1,
           bbob-5-short: 6, bbob-5-middle: 5, bbob-5-long: 3, bbob-20-short: 3, bbob-20-middle: 2, bbob-20-long: 1}
    trials: 100
    ranges:
      stages.first.rate_boost: [0.2, 1.2]
      stages.first.sigma: [0.1, 0.33]
      stages.first.patience: {range: [30D, 150D], log: true}
      stages.axes.patience: {range: [20D, 150D], log: true}
      stages.axes.shortest_step: {range: [0.0003, 0.03], log: true}
      stages.wide.rate_boost: [0.0, 0.8]
      stages.wide.sigma: [0.15, 0.33]
      stages.wide.population_factor: {range: [0.3, 1.5], log: true}
      stages.wide.evaluations: {range: [500D, 2000D], log: true}
      stages.main.population_factor: [0.7, 1.4]
      stages.main.share: [0.75, 0.98]
      stages.main.pbest_share: [0.4, 0.9]
      stages.main.f_base: [0.33, 0.47]
      stages.main.f_gain: [0.15, 0.35]
  split:
    algorithm: second-draft
    studies: [entrants-2024, final-30, entrants-2022, bbob-5-long]
    runs: {entrants-2024: 3, final-30: 3, entrants-2022: 6, bbob-5-long: 3}
    trials: 40
    ranges:
      stages.axes.patience: [40D, 100D]
      stages.polish.evaluations: [150D, 400D]
      stages.wide.sigma: [0.17, 0.3]
      stages.wide.population_factor: [0.45, 0.75]
      stages.wide.evaluations: [600D, 1100D]
      stages.main.population_factor: [0.85, 1.1]
      stages.main.share: [0.8, 0.95]
      stages.main.pbest_share: [0.5, 0.8]
      stages.main.f_gain: [0.2, 0.35]
