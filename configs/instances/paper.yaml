kind: files
bundled: true
paths: [paper.json]
