apiVersion: v1
kind: Service
metadata:
  name: superstep-redis
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/component: redis
  ports:
    - { name: redis, port: 6379, targetPort: redis }
---
# It has no disruption budget: on a single pod one could only block a node's drain.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: superstep-redis
spec:
  serviceName: superstep-redis
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/component: redis
  template:
    metadata:
      labels:
        app.kubernetes.io/component: redis
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: redis
          image: redis:7.4-bookworm
          command: [redis-server]
          # prettier-ignore
          args: [
            --bind, 0.0.0.0,
            --dir, /data,
            --appendonly, 'yes',
            --save, '',
            --maxmemory, 2gb,
            --maxmemory-policy, noeviction,
            --requirepass, $(REDISCLI_AUTH),
          ]
          env:
            # redis-cli reads this name too, in the probe.
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: { name: superstep, key: redis-password }
          ports:
            - { name: redis, containerPort: 6379 }
          readinessProbe:
            exec:
              command: [redis-cli, -e, ping]
            periodSeconds: 2
            timeoutSeconds: 5
          # Not PING, which fails for as long as the append-only file is loading.
          livenessProbe:
            tcpSocket: { port: redis }
            initialDelaySeconds: 10
          # Twice maxmemory, because rewriting the append-only file forks the server.
          resources:
            requests: { cpu: 250m, memory: 4Gi }
            limits: { memory: 4Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /data }
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: { storage: 10Gi }
