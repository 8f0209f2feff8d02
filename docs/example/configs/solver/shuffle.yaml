shuffle:
  _target_: my_plugins.Shuffle
  params:
    tries: 1000
