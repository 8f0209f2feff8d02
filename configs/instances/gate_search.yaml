# The gate suite, and enough further instances that every formulation has to search. Stored as files, so that a change
# to the generator cannot move the gate.
kind: files
bundled: true
paths: [gate, gate-search]
