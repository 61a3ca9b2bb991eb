# Masters and workers on a Redis that runs elsewhere. Its password is the Secret's `redis-password`.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - ../../engine
  - network-policy.yaml
configMapGenerator:
  - name: superstep
    behavior: merge
    literals:
      - SUPERSTEP_REDIS=redis://redis.example.com:6379
