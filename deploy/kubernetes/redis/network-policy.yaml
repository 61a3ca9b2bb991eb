apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: superstep-redis
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/component: redis }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: superstep, app.kubernetes.io/component: master }
        - podSelector:
            matchLabels: { app.kubernetes.io/name: superstep, app.kubernetes.io/component: worker }
      ports:
        - port: 6379
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: superstep-to-redis
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: superstep }
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [master, worker] }
  policyTypes: [Egress]
  egress:
    - to:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: superstep, app.kubernetes.io/component: redis }
      ports:
        - port: 6379
