# Stored as files, so that a change to the generator cannot move the gate.
kind: files
bundled: true
paths: [gate]
