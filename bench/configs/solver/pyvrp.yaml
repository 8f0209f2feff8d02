pyvrp:
  _target_: bench.pyvrp_method.PyVrp
  install: pip install '.[bench]'
