packaged:
  _target_: tests.faults.packaged.Packaged
  _package_: toysolver
  package: an argument of the constructor
  params: {}
