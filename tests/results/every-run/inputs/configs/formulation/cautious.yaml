cautious:
  _target_: my_plugins.Cautious
