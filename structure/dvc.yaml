# The study of structure; docs/pipeline.md explains it. `make structure` runs these stages alone, in this order.
vars:
  - ../conf/study/structure.yaml:stages
  # Runs the clone's sources, in any shell.
  - python: python stage.py

stages:
  # Its files hold hashes of the code that each later stage runs, so those stages list no sources.
  plan:
    wdir: ..
    cmd: ${python} lsdop study plan structure/params.yaml conf/study/structure.yaml --results results/structure
    params:
      - structure/params.yaml:
    deps:
      - conf
      - src/lsdop
    outs:
      - results/structure/plan

  generate:
    wdir: ..
    cmd: ${python} lsdop study generate --results results/structure
    deps:
      - results/structure/plan/scenarios.json
    outs:
      - results/structure/instances

  run:
    foreach: ${stages}
    do:
      wdir: ..
      cmd: ${python} lsdop study run ${key} --verify --results results/structure
      deps:
        - results/structure/plan/stages/${key}.json
        - results/structure/instances/checksums.json
      outs:
        - results/structure/runs/${key}

  gather:
    wdir: ..
    cmd: ${python} lsdop study gather --results results/structure --out reports/structure/runs.csv
    deps:
      - results/structure/plan/cells.json
      - results/structure/runs
      - src/lsdop/experiments
    outs:
      - reports/structure/runs.csv: {cache: false}

  # The grouping methods alone, without an algorithm. The report reads the folders grouping-* beside runs.csv.
  grouping:
    foreach: ${axes.grouping}
    do:
      wdir: ..
      cmd: ${python} lsdop grouping benchmark=${item.benchmark} benchmark.monotone=null,sqrt runs=${item.runs} seed=${seed} out=reports/structure/grouping-${key}
      deps:
        - conf
        - src/lsdop
      outs:
        - reports/structure/grouping-${key}: {cache: false}

  report:
    wdir: ..
    cmd: ${python} lsdop.studies structure --runs reports/structure/runs.csv --out reports/structure
    deps:
      - reports/structure/runs.csv
      - reports/structure/grouping-dynamic
      - reports/structure/grouping-lsgo
      - conf
      - src/lsdop
    outs:
      - reports/structure/README.md: {cache: false}
      - reports/structure/index.html: {cache: false}
      - reports/structure/tables: {cache: false}
      - reports/structure/figures: {cache: false}
    metrics:
      - reports/structure/metrics.json: {cache: false}

plots:
  - structure-errors:
      template: medians
      title: "The study of structure: median error"
      x: benchmark
      y: {../reports/structure/runs.csv: error}
