# plan → generate → run → gather → statistics → render; docs/pipeline.md explains them.
vars:
  - conf/study/paper.yaml:stages
  # Runs the clone's sources, in any shell.
  - python: python stage.py

stages:
  # Its files hold hashes of the code that each later stage runs, so those stages list no sources.
  plan:
    cmd: ${python} lsdop study plan params.yaml conf/study/paper.yaml
    params:
      - params.yaml:
    deps:
      - conf
      - src/lsdop
    outs:
      - results/plan

  generate:
    cmd: ${python} lsdop study generate
    deps:
      - results/plan/scenarios.json
    outs:
      - results/instances

  run:
    foreach: ${stages}
    do:
      cmd: ${python} lsdop study run ${key} --verify
      deps:
        - results/plan/stages/${key}.json
        - results/instances/checksums.json
      outs:
        - results/runs/${key}

  gather:
    cmd: ${python} lsdop study gather --out reports/runs.csv
    deps:
      - results/plan/cells.json
      - results/runs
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
