# plan → generate → run → gather → statistics → render; docs/pipeline.md explains them.
vars:
  - conf/study/paper.yaml:stages
  # Runs the sources that DVC hashes, in any shell. Tests derive the `deps` from the imports.
  - python: python stage.py

stages:
  plan:
    cmd: ${python} lsdop.experiments.pipeline.plan
    params: [runs, environments, seed]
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
      - results/plan

  generate:
    cmd: ${python} lsdop.experiments.pipeline.generate
    deps:
      - results/plan/scenarios.json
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
      - results/instances

  run:
    foreach: ${stages}
    do:
      cmd: ${python} lsdop.experiments.pipeline.run ${key}
      deps:
        - results/plan/stages/${key}.json
        - results/instances/checksums.json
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
        - results/runs/${key}

  gather:
    cmd: ${python} lsdop.experiments.pipeline.gather
    deps:
      - results/plan/cells.json
      - results/runs
      - src/lsdop/__init__.py
      - src/lsdop/compatibility.py
      - src/lsdop/errors.py
      - src/lsdop/experiments
    outs:
      - reports/runs.csv: {cache: false}

  statistics:
    cmd: ${python} lsdop.studies paper statistics --runs reports/runs.csv --results results/runs --out reports
    deps:
      - reports/runs.csv
      - results/runs
      - conf
      - src/lsdop
    outs:
      - reports/statistics: {cache: false}
    metrics:
      - reports/metrics.json: {cache: false}

  render:
    cmd: ${python} lsdop.studies paper render --runs reports/runs.csv --results results/runs --out reports
    deps:
      - reports/runs.csv
      - reports/statistics
      - results/runs
      - conf
      - src/lsdop
    outs:
      - reports/README.md: {cache: false}
      - reports/index.html: {cache: false}
      - reports/tables: {cache: false}
      - reports/figures: {cache: false}

# The templates are in .dvc/plots.
plots:
  - agreement:
      template: agreement
      title: Our median errors against the paper's
      x: published
      y: {reports/statistics/cells.csv: median}
  - errors:
      template: medians
      title: "The paper's study: median error before a change"
      x: benchmark
      y: {reports/runs.csv: error}
