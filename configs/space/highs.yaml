# What `icftosp tune` may change in HiGHS. docs/tuning.md explains the form. HiGHS has no choice of node selection.
presolve: ["off"]
mip_root_presolve_only: [true]
mip_allow_restart: [false]
mip_detect_symmetry: [false]

mip_allow_cut_separation_at_nodes: [false]
mip_pool_soft_limit: [1, 30, 1000]
mip_pool_age_limit: [0, 5]
mip_lp_age_limit: [0, 3, 30]

mip_heuristic_effort: [0.0, 0.3]
neighbourhood heuristics:
  none: { "mip_heuristic_run_{rins,rens,root_reduced_cost}": false }
  no RINS: { mip_heuristic_run_rins: false }
  no RENS: { mip_heuristic_run_rens: false }
mip_heuristic_run_feasibility_jump: [false]
rounding heuristics:
  more: { "mip_heuristic_run_{shifting,zi_round}": true }

mip_pscost_minreliable: [0, 1, 3, 30]

mip_find_analytic_centre: [false]
simplex_dual_edge_weight_strategy: [0, 1]
