defaults:
  - _self_
  - solver: installed
  - formulation: paper
  - strategy: paper
  - instances: random
  - executor: local
  - experiment: null
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

seeds: [1] # each from 1 to 2e9, the range that every solver takes
permutations: [0] # shuffles of each model's rows and columns, as further repeats; 0 is the model as written
most_orders: {} # by formulation, as in +most_orders.paper=10: it gets no larger order book
versions: {} # by solver, as in +versions.highs=[1.11.0,1.16.1]: each release of its package is a contender
limits:
  time: 120 # seconds of the solve call
  nodes: null # a list makes each limit a contender
  gap: 0
  memory_mb: 4096
threads: 1 # a list makes each count a contender, as it does for the next two
lp_method: default # primal, dual, barrier, barrier_only (no crossover) or first_order; on a MILP, the root's
start: none # best (the best checked solution known), or a folder with a solution file for each instance
stop: all # or decided: go instance by instance, drop who is certainly behind, and end when the verdict is certain
workers: null # runs at once; null is as many as the cores and the memory serve fairly

reference_time: 5 # seconds for the exact method to find each optimum that claims are checked against; 0 is off
reference_search: true # where it finds none, the search gets as long again to find a best known value
reference_bounds: false # the search is joined by branch_cut or lagrangian, for a proof or at least a bound
method:
  tolerance: 1.0e-5
  time_shift: 1
  node_shift: 100
  significance: 0.05
  measure: auto # what decides the ranking: time, primal_gap or primal_integral; auto is time unless runs stay open
  margin: 0.2 # with stop=decided, contenders that are certainly within this share of each other end the race

tune: # for `icftosp tune` alone
  budget: 600 # seconds of wall clock for all of it, the test on the held-out instances included
  held_out: 0.5 # the share of the instances that the search never sees
  space: null # a file of the settings to try; null is the solver's own in configs/space
  sampler: gp # what proposes settings: gp is a Gaussian process; or tpe, or random
  seed: 1

out: null # null is a new dated folder under reports/runs; an existing folder is resumed
dry_run: false # count the runs and the worst-case time, and do nothing
retry_errors: false # make the runs again that ended in error or were skipped
strict: false # exit 1 if a run is invalid or an error, or your formulations disagree

hydra: # with out: null, another run.dir or sweep.dir becomes the result folder
  output_subdir: null
  run:
    dir: .
  sweep:
    dir: ${oc.select:out}/multirun # a plain ${out} would fail under --cfg hydra --resolve
  sweeper:
    params: {} # Hydra cannot add to its own default, null, from the command line
