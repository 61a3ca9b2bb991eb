# Masters and workers, without a Redis.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - master.yaml
  - worker.yaml
  - network-policy.yaml
labels:
  - pairs:
      app.kubernetes.io/name: superstep
    includeSelectors: true
configMapGenerator:
  - name: superstep
    literals:
      - SUPERSTEP_MASTER=superstep-master-0.superstep-master:7470,superstep-master-1.superstep-master:7470
      - SUPERSTEP_TOKEN_FILE=/secrets/token
      - SUPERSTEP_REDIS=redis://superstep-redis:6379
      - SUPERSTEP_REDIS_PASSWORD_FILE=/secrets/redis-password
      # Each running job may use a worker's whole memory budget.
      - SUPERSTEP_MAX_RUNNING_JOBS=1
