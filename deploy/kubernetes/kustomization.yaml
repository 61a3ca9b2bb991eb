# The base: two masters, two workers and Redis. It needs a Secret named `superstep`; see docs/deployment.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - engine
  - redis
