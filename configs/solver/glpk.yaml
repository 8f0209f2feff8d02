glpk:
  _target_: icftosp.solvers.command.Command
  install: apt install glpk-utils
  params: {}
  program: glpsol
  arguments: [--freemps, "{model}", --write, "{solution}", "{settings}"]
  version: {arguments: [--version], pattern: 'Solver,? v?(\S+)'}
  mps: {whole_bounds: true}
  limits:
    time: [--tmlim, "{whole_seconds}"]
    gap: [--mipgap, "{gap}"]
  option: ["--{name}", "{value}"]
  reserved: [tmlim, mipgap, seed]
  rules:
    best_estimate: {fidelity: approximate, params: {bestp: true}}
    best_bound: {fidelity: exact, params: {bestb: true}}
    depth_first: {fidelity: exact, params: {dfs: true}}
    pseudo_reduced_cost: {fidelity: approximate, params: {pcost: true}}
    pseudo_cost: {fidelity: approximate, params: {pcost: true}}
    most_infeasible: {fidelity: exact, params: {mostf: true}}
  lp_methods: # each method writes its progress in a form of its own
    primal: {arguments: [--primal], shown_by: '^[ *] *\d+: obj = .* inf ='}
    dual: {arguments: [--dual], shown_by: '^#|^ *\d+: (?:sum =| +inf =)'}
    barrier_only: {arguments: [--interior], shown_by: '^s ipt '}
  read:
    status:
      error: ^(?:NUMERIC INSTABILITY|NO PROGRESS|ITERATION LIMIT).*
      time_limit: ^TIME LIMIT EXCEEDED
      gap_limit: ^RELATIVE MIP GAP TOLERANCE REACHED
      infeasible_or_unbounded: HAS NO (?:DUAL FEASIBLE|FEASIBLE PRIMAL/DUAL) SOLUTION
      infeasible: HAS NO (?:PRIMAL|INTEGER) FEASIBLE SOLUTION
      unbounded: HAS UNBOUNDED (?:PRIMAL )?SOLUTION
      optimal: '^s (?:(?:mip|ipt) \d+ \d+ o|bas \d+ \d+ f f) '
    objective: '^s (?:mip \d+ \d+ [of]|ipt \d+ \d+ o|bas \d+ \d+ f \w) (\S+)'
    values: '^j (\d+) (?:[a-z] )?(\S+)'
    duals: '^i (\d+) (?:[a-z] )?\S+ (\S+)'
    incumbent: '(?:^Solution found by heuristic:|: mip =|: >>>>>) +(-?\d\S*)'
    bound: '^\+ *\d+: .* >= +(-?\d\S*)'
    presolved: BY LP PREPROCESSOR|^PROBLEM HAS NO
    iterations: '^[ *#+] *(\d+): '
