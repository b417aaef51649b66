# The supplement's experiments; docs/pipeline.md explains them. `make supplement` runs these stages.
vars:
  - ../conf/study/supplement.yaml:stages
  # Runs the sources that DVC hashes, in any shell. Tests derive the `deps` from the imports.
  - python: python stage.py

stages:
  plan:
    wdir: ..
    cmd: ${python} lsdop.experiments.pipeline.plan supplement
    params:
      - supplement/params.yaml:
    deps:
      - conf
      - src/lsdop/__init__.py
      - src/lsdop/compatibility.py
      - src/lsdop/errors.py
      - src/lsdop/inputs.py
      - src/lsdop/limits.py
      - src/lsdop/own_code.py
      - src/lsdop/presets.py
      - src/lsdop/settings
      - src/lsdop/algorithms
      - src/lsdop/decomposition
      - src/lsdop/engine
      - src/lsdop/experiments
      - src/lsdop/generators
      - src/lsdop/optimizers
      - src/lsdop/problems
      - src/lsdop/running
      - src/lsdop/states
    outs:
      - results/supplement/plan

  generate:
    wdir: ..
    cmd: ${python} lsdop.experiments.pipeline.generate supplement
    deps:
      - results/supplement/plan/scenarios.json
      - conf/dynamics/default.yaml
      - src/lsdop/__init__.py
      - src/lsdop/compatibility.py
      - src/lsdop/errors.py
      - src/lsdop/inputs.py
      - src/lsdop/limits.py
      - src/lsdop/own_code.py
      - src/lsdop/presets.py
      - src/lsdop/settings
      - src/lsdop/algorithms
      - src/lsdop/decomposition
      - src/lsdop/engine
      - src/lsdop/experiments
      - src/lsdop/generators
      - src/lsdop/optimizers
      - src/lsdop/problems
      - src/lsdop/running
      - src/lsdop/states
    outs:
      - results/supplement/instances

  run:
    foreach: ${stages}
    do:
      wdir: ..
      cmd: ${python} lsdop.experiments.pipeline.run ${key} supplement
      deps:
        - results/supplement/plan/stages/${key}.json
        - results/supplement/instances/checksums.json
        - conf/dynamics/default.yaml
        - src/lsdop/__init__.py
        - src/lsdop/compatibility.py
        - src/lsdop/errors.py
        - src/lsdop/inputs.py
        - src/lsdop/limits.py
        - src/lsdop/own_code.py
        - src/lsdop/presets.py
        - src/lsdop/settings
        - src/lsdop/algorithms/__init__.py
        - src/lsdop/algorithms/life_cycle.py
        - src/lsdop/algorithms/protocol.py
        - src/lsdop/algorithms/python_driver.py
        - src/lsdop/algorithms/searcher.py
        - src/lsdop/algorithms/warm_cmaes.py
        - src/lsdop/algorithms/coevolution
        - src/lsdop/decomposition
        - src/lsdop/engine
        - src/lsdop/experiments
        - src/lsdop/generators
        - src/lsdop/optimizers
        - src/lsdop/problems
        - src/lsdop/running
        - src/lsdop/states
      outs:
        - results/supplement/runs/${key}

  gather:
    wdir: ..
    cmd: ${python} lsdop.experiments.pipeline.gather supplement
    deps:
      - results/supplement/plan/cells.json
      - results/supplement/runs
      - src/lsdop/__init__.py
      - src/lsdop/compatibility.py
      - src/lsdop/errors.py
      - src/lsdop/experiments
    outs:
      - reports/supplement/runs.csv: {cache: false}

  report:
    wdir: ..
    cmd: ${python} lsdop.studies supplement --runs reports/supplement/runs.csv --out reports/supplement
    deps:
      - reports/supplement/runs.csv
      - conf
      - src/lsdop
    outs:
      - reports/supplement/README.md: {cache: false}
      - reports/supplement/index.html: {cache: false}
      - reports/supplement/tables: {cache: false}
      - reports/supplement/figures: {cache: false}
    metrics:
      - reports/supplement/metrics.json: {cache: false}

plots:
  - supplement-errors:
      template: medians
      title: "The supplement: median error before a change"
      x: benchmark
      y: {../reports/supplement/runs.csv: error}
