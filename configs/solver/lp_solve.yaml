lp_solve:
  _target_: icftosp.solvers.command.Command
  install: apt install lp-solve
  params: {}
  program: lp_solve
  arguments: [-fmps, "{model}", -S2, -v4, -e, "1e-6", "{settings}"]
  version: {arguments: [-h], pattern: 'lp_solve version ([\d.]+)'}
  mps: {whole_bounds: true}
  limits: # under a gap limit it says "optimal" and gives no bound, so it gets none
    time: [-timeout, "{whole_seconds}"]
  option: ["-{name}", "{value}"]
  reserved: [timeout, g, ga, gr, b, depth] # under the last two, its proofs would be false
  lp_methods:
    primal: {arguments: [-simplexpp], shown_by: ^Using PRIMAL simplex for phase 1 and PRIMAL, root: true}
    dual: {arguments: [-simplexdd], shown_by: ^Using DUAL simplex for phase 1 and DUAL, root: true}
  read:
    status:
      error: ^Accuracy error|^The B&B routine failed|^lp_solve failed
      time_limit: stopped due to time-out|^exit status 7$
      native_limit: ^exit status 1$
      infeasible: ^exit status 2$
      unbounded: '^exit status 3$|^x\d+ +-?1e\+30$' # a column in no row goes to its "infinity"
      optimal: ^exit status [09]$
    objective: '^\w+ solution +(\S+) after(?=[\s\S]*^Actual values)' # the summary has fewer digits
    values: '^x(\d+) +(\S+)$'
    digits: 6
    incumbent: '^(?:Feasible|Improved) solution +(\S+) after'
    bound: '^Relaxed solution +(\S+) after'
    nodes: '(\d+) nodes (?:\(gap.*\)\.|explored)'
    iterations: 'total iteration count (\d+)'
