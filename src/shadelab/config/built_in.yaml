# Algorithms that every config has, unless it gives one of these names to another. docs/optimizers.md describes them.
l-srtde: {optimizer: l-srtde}

# workflow/configs/tune-auto.yaml has the searches behind these numbers.
auto:
  optimizer: stages
  stages:
    first:
      <<: &cma-es {optimizer: cma-es, restarts: none, mirrored: true, diagonal_above: 100}
      rate_boost: 0.78
      sigma: 0.316
      evaluations: 1500D
      patience: 84.2D
    axes:
      optimizer: coordinate-search
      from_best: true
      shortest_step: 0.00479
      evaluations: 600D
      patience: 60D
    polish:
      <<: *cma-es
      from_best: true
      rate_boost: 0.6
      sigma: 0.001
      evaluations: 250D
      patience: 100D
    wide:
      <<: *cma-es
      rate_boost: 0.698
      sigma: 0.25
      population_factor: 0.6
      evaluations: 1000D
      patience: 150D
      least_gain: 0.1
    main:
      optimizer: l-srtde
      needs: 1500D
      share: 0.85
      population_factor: 1
      f_base: 0.399
      convergence: 1e-13
