version: v2
modules:
  - path: proto
lint:
  use:
    - STANDARD
breaking:
  use:
    - FILE
  # The cluster protocol is internal: all processes of a cluster run the same release.
  ignore:
    - proto/superstep/cluster
