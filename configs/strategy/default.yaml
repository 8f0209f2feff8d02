default:
  nodes: default
  branching: default
