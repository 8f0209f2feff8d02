# What `icftosp tune` may change in CP-SAT. docs/tuning.md explains the form.
cp_model_presolve: [false]
max_presolve_iterations: [1]
cp_model_probing_level: [0, 1]
symmetry_level: [0]

linearization_level: [0, 2]
cut_level: [0]
add_lp_constraints_lazily: [false]

search_branching: [PORTFOLIO_SEARCH, LP_SEARCH, PSEUDO_COST_SEARCH, PORTFOLIO_WITH_QUICK_RESTART_SEARCH]
objective search:
  by cores: { optimize_with_core: true }
  by a tree of bounds: { optimize_with_lb_tree_search: true }

initial_polarity: [POLARITY_TRUE]
use_phase_saving: [false]
use_erwa_heuristic: [true]
use_sat_inprocessing: [false]
