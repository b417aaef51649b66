# The second study; docs/pipeline.md explains it. `make beyond` runs these stages alone, in this order.
vars:
  - ../conf/study/beyond.yaml:stages
  # Runs the sources that DVC hashes, in any shell. Tests derive the `deps` from the imports.
  - python: python stage.py

stages:
  plan:
    wdir: ..
    cmd: ${python} lsdop.experiments.pipeline.plan beyond
    params:
      - beyond/params.yaml:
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
      - results/beyond/plan

  generate:
    wdir: ..
    cmd: ${python} lsdop.experiments.pipeline.generate beyond
    deps:
      - results/beyond/plan/scenarios.json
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
      - results/beyond/instances

  run:
    foreach: ${stages}
    do:
      wdir: ..
      cmd: ${python} lsdop.experiments.pipeline.run ${key} beyond
      deps:
        - results/beyond/plan/stages/${key}.json
        - results/beyond/instances/checksums.json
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
        - src/lsdop/algorithms/multiswarm
        - src/lsdop/algorithms/race
        - src/lsdop/decomposition
        - src/lsdop/engine
        - src/lsdop/experiments
        - src/lsdop/generators
        - src/lsdop/optimizers
        - src/lsdop/problems
        - src/lsdop/running
        - src/lsdop/solver
        - src/lsdop/states
      outs:
        - results/beyond/runs/${key}

  gather:
    wdir: ..
    cmd: ${python} lsdop.experiments.pipeline.gather beyond
    deps:
      - results/beyond/plan/cells.json
      - results/beyond/runs
      - src/lsdop/__init__.py
      - src/lsdop/compatibility.py
      - src/lsdop/errors.py
      - src/lsdop/experiments
    outs:
      - reports/beyond/runs.csv: {cache: false}

  report:
    wdir: ..
    cmd: ${python} lsdop.studies beyond --runs reports/beyond/runs.csv --runs reports/runs.csv --results results/beyond/runs --out reports/beyond
    deps:
      - reports/beyond/runs.csv
      - reports/runs.csv
      - results/beyond/runs
      - conf
      - src/lsdop
    outs:
      - reports/beyond/README.md: {cache: false}
      - reports/beyond/index.html: {cache: false}
      - reports/beyond/tables: {cache: false}
      - reports/beyond/figures: {cache: false}
    metrics:
      - reports/beyond/metrics.json: {cache: false}

plots:
  - beyond-errors:
      template: medians
      title: "The second study: median error before a change"
      x: benchmark
      y: {../reports/beyond/runs.csv: error}
  - beyond-offline-errors:
      template: medians
      title: "The second study: median offline error"
      x: benchmark
      y: {../reports/beyond/runs.csv: offline_error}
