cbc_program:
  _target_: my_plugins.CbcProgram
