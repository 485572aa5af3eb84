# Laid over the shipped config. Add studies and algorithms freely, but leave the ones that are here as they are.
algorithms:
  as-printed: {extends: k-means, midpoint_of: population, restart_curve: fixed, stagnation_test: lagged,
               resample_test: mutant, f_record: last, clusters: 3}
  gaussians:  {extends: k-means, clusterer: GaussianMixture}
  ipop:       {optimizer: cma-es, restarts: ipop, bounds: saturate}
  resampled:  {optimizer: cma-es, bounds: resample}
  jso:        {optimizer: minionpy, algorithm: jSO}
  scipy:      {optimizer: scipy-de}
  random:     {optimizer: random-search}
  own:        {optimizer: custom, function: own.py:search, options: {step: 0.05}}
  axes:       {optimizer: coordinate-search}
  diagonal:   {optimizer: cma-es, mirrored: true, rate_boost: 0.5, diagonal_above: 5, bounds: resample}
  relay:      {optimizer: stages, stages: {a: {optimizer: l-srtde, share: 0.2}, b: {optimizer: shade, from_best: true}}}
problems:
  valley:  {function: own.py:valley, bounds: [[-2, 2], [-1, 30], [1, 1]], optimum: 0}
  unknown: {function: own.py:valleys, bounds: [[-2, 2]], dimension: 5, vectorized: true}
studies:
  short: {algorithms: [nl-shade-rsp, midpoint, restart, resampling, k-means, as-printed, des, shadelab-best, cma-es,
                       bipop-cma-es, ipop, resampled], budget: 20000}
  full: {algorithms: [k-means, as-printed, des, shadelab-best, bipop-cma-es, ipop], dimensions: [10]}
  rivals: {algorithms: [gaussians, jso, scipy, random, own], functions: [1, 7, 12], dimensions: [10], budget: 1000, seeds: 3}
  custom: {algorithms: [k-means, des, bipop-cma-es, own], problems: [valley, unknown], budget: 1500}
  library: {algorithms: [jso, scipy], problems: [unknown], budget: 1500}
  cec2014: {algorithms: [nl-shade-rsp], suite: cec2014, budget: 300}
  cec2017: {algorithms: [nl-shade-rsp], suite: cec2017, budget: 300}
  cec2019: {algorithms: [nl-shade-rsp], suite: cec2019, budget: 300}
  cec2020: {algorithms: [nl-shade-rsp], suite: cec2020, budget: 300}
  cec2011: {algorithms: [nl-shade-rsp], suite: cec2011, functions: [1, 2, 7, 13], budget: 300}
  instances: {algorithms: [nl-shade-rsp], suite: bbob, functions: [1], instances: per-run, budget: 300}
  entry: {algorithms: [nl-shade-rsp], competition: cec2026, budget: 3000}
  bbob: {algorithms: [nl-shade-rsp], suite: bbob, budget: 300}
  later: {algorithms: [l-srtde, auto, axes, diagonal, relay], dimensions: [10], budget: 60000}
  traps: {algorithms: [nl-shade-rsp], suite: traps, budget: 300}
run: [later, traps, short, full, rivals, custom, library, cec2014, cec2017, cec2019, cec2020, cec2011, instances, entry, bbob]
