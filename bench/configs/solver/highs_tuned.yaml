# What `python -m bench.figures.tuning_gains highs` found on the paper's model with 8 and 9 orders.
# Use it with strategy=default.
highs_tuned:
  _target_: icftosp.solvers.highs.Highs
  install: pip install highspy
  _package_: highspy
  params:
    mip_heuristic_effort: 0.3
    mip_heuristic_run_feasibility_jump: false
    mip_pool_age_limit: 5
    mip_pool_soft_limit: 1
    mip_pscost_minreliable: 0
    mip_root_presolve_only: true
    mip_heuristic_run_rins: false
    mip_heuristic_run_rens: false
    mip_heuristic_run_root_reduced_cost: false
    mip_heuristic_run_shifting: true
    mip_heuristic_run_zi_round: true
