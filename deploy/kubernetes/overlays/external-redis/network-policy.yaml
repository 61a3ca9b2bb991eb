# A policy cannot name a host, so this opens Redis's usual ports (plain, TLS, Sentinel) to any address.
# Narrow it with a `to` list of ipBlocks.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: superstep-to-redis
  labels:
    app.kubernetes.io/name: superstep
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: superstep }
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [master, worker] }
  policyTypes: [Egress]
  egress:
    - ports:
        - port: 6379
        - port: 6380
        - port: 26379
