# The second study; docs/pipeline.md explains it. `make beyond` runs these stages alone, in this order.
vars:
  - ../conf/study/beyond.yaml:stages
  # Runs the clone's sources, in any shell.
  - python: python stage.py

stages:
  # Its files hold hashes of the code that each later stage runs, so those stages list no sources.
  plan:
    wdir: ..
    cmd: ${python} lsdop study plan beyond/params.yaml conf/study/beyond.yaml --results results/beyond
    params:
      - beyond/params.yaml:
    deps:
      - conf
      - src/lsdop
    outs:
      - results/beyond/plan

  generate:
    wdir: ..
    cmd: ${python} lsdop study generate --results results/beyond
    deps:
      - results/beyond/plan/scenarios.json
    outs:
      - results/beyond/instances

  run:
    foreach: ${stages}
    do:
      wdir: ..
      cmd: ${python} lsdop study run ${key} --verify --results results/beyond
      deps:
        - results/beyond/plan/stages/${key}.json
        - results/beyond/instances/checksums.json
      outs:
        - results/beyond/runs/${key}

  gather:
    wdir: ..
    cmd: ${python} lsdop study gather --results results/beyond --out reports/beyond/runs.csv
    deps:
      - results/beyond/plan/cells.json
      - results/beyond/runs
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
