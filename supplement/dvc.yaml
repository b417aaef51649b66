# The supplement's experiments; docs/pipeline.md explains them. `make supplement` runs these stages.
vars:
  - ../conf/study/supplement.yaml:stages
  # Runs the clone's sources, in any shell.
  - python: python stage.py

stages:
  # Its files hold hashes of the code that each later stage runs, so those stages list no sources.
  plan:
    wdir: ..
    cmd: ${python} lsdop study plan supplement/params.yaml conf/study/supplement.yaml --results results/supplement
    params:
      - supplement/params.yaml:
    deps:
      - conf
      - src/lsdop
    outs:
      - results/supplement/plan

  generate:
    wdir: ..
    cmd: ${python} lsdop study generate --results results/supplement
    deps:
      - results/supplement/plan/scenarios.json
    outs:
      - results/supplement/instances

  run:
    foreach: ${stages}
    do:
      wdir: ..
      cmd: ${python} lsdop study run ${key} --verify --results results/supplement
      deps:
        - results/supplement/plan/stages/${key}.json
        - results/supplement/instances/checksums.json
      outs:
        - results/supplement/runs/${key}

  gather:
    wdir: ..
    cmd: ${python} lsdop study gather --results results/supplement --out reports/supplement/runs.csv
    deps:
      - results/supplement/plan/cells.json
      - results/supplement/runs
      - src/lsdop/experiments
    outs:
      - reports/supplement/runs.csv: {cache: false}

  report:
    wdir: ..
    cmd: ${python} lsdop.studies supplement --runs reports/supplement/runs.csv --runs reports/runs.csv --out reports/supplement
    deps:
      - reports/supplement/runs.csv
      - reports/runs.csv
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
