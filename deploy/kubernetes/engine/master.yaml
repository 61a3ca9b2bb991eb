# Each master has a name of its own. Workers and clients are given both, and stay with the one that leads.
apiVersion: v1
kind: Service
metadata:
  name: superstep-master
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/component: master
  ports:
    - { name: grpc, port: 7470, targetPort: grpc }
    - { name: http, port: 7471, targetPort: http }
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: superstep-master
spec:
  serviceName: superstep-master
  replicas: 2
  podManagementPolicy: Parallel
  minReadySeconds: 10
  selector:
    matchLabels:
      app.kubernetes.io/component: master
  template:
    metadata:
      labels:
        app.kubernetes.io/component: master
      annotations:
        prometheus.io/scrape: 'true'
        prometheus.io/port: '7471'
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/component: master
      containers:
        - name: master
          image: superstep
          imagePullPolicy: IfNotPresent
          args: [master]
          envFrom:
            - configMapRef: { name: superstep }
            # SUPERSTEP_STORE and its credentials. Without a store, Redis holds all bytes.
            - secretRef: { name: superstep-store, optional: true }
          env:
            - { name: SUPERSTEP_LISTEN, value: '0.0.0.0:7470' }
            - { name: SUPERSTEP_HTTP, value: '0.0.0.0:7471' }
          ports:
            - { name: grpc, containerPort: 7470 }
            - { name: http, containerPort: 7471 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 60
          # Not /readyz, which only the leader passes: a standby that is never ready would stall every
          # rollout, and the disruption budget would keep the leader's node from ever being drained.
          readinessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          resources:
            requests: { cpu: 250m, memory: 512Mi }
            limits: { memory: 512Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: secrets, mountPath: /secrets, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: secrets
          secret: { secretName: superstep, defaultMode: 288 } # 0440
        - name: tmp
          emptyDir: { sizeLimit: 1Gi }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: superstep-master
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/component: master
