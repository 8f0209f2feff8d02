kind: dask
address: null # a scheduler, such as tcp://127.0.0.1:8786; null starts a cluster on this machine
wait: 600 # seconds to wait while the scheduler has no worker
