apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - redis.yaml
  - network-policy.yaml
labels:
  - pairs:
      app.kubernetes.io/name: superstep
    includeSelectors: true
