# Closes every Superstep pod in both directions, but for DNS. The other policies open what is needed.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: superstep
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: superstep }
  policyTypes: [Ingress, Egress]
  egress:
    - ports:
        - { port: 53, protocol: UDP }
        - { port: 53, protocol: TCP }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: superstep-master
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/component: master }
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: superstep, app.kubernetes.io/component: worker }
      ports:
        - port: 7470
    # Pods of this namespace with the label, and all pods of a namespace with it.
    - from:
        - podSelector:
            matchExpressions:
              - { key: superstep-client, operator: Exists }
        - namespaceSelector:
            matchExpressions:
              - { key: superstep-client, operator: Exists }
      ports:
        - port: 7470
        - port: 7471
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: superstep-worker
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/component: worker }
  policyTypes: [Ingress, Egress]
  # Between workers every port is open, because each job listens on a free one.
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: superstep, app.kubernetes.io/component: worker }
  egress:
    - to:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: superstep, app.kubernetes.io/component: worker }
    - to:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: superstep, app.kubernetes.io/component: master }
      ports:
        - port: 7470
---
# For s3:// locations and an S3 store. Jobs run users' code, so private and link-local addresses stay closed.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: superstep-to-s3
spec:
  podSelector:
    matchExpressions:
      - { key: app.kubernetes.io/component, operator: In, values: [master, worker] }
    matchLabels: { app.kubernetes.io/name: superstep }
  policyTypes: [Egress]
  egress:
    - to:
        - ipBlock:
            cidr: 0.0.0.0/0
            except: [10.0.0.0/8, 100.64.0.0/10, 169.254.0.0/16, 172.16.0.0/12, 192.168.0.0/16]
      ports:
        - port: 443
