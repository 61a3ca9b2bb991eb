apiVersion: apps/v1
kind: Deployment
metadata:
  name: superstep-worker
spec:
  replicas: 2
  # A new worker joins before an old one leaves, so a running job recovers onto as many as it had.
  strategy:
    rollingUpdate: { maxSurge: 1, maxUnavailable: 0 }
  minReadySeconds: 10
  selector:
    matchLabels:
      app.kubernetes.io/component: worker
  template:
    metadata:
      labels:
        app.kubernetes.io/component: worker
    spec:
      # Makes the pod's pause process collect whatever a killed job leaves behind.
      shareProcessNamespace: true
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 120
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
              app.kubernetes.io/component: worker
      containers:
        - name: worker
          image: superstep
          imagePullPolicy: IfNotPresent
          args: [worker]
          envFrom:
            - configMapRef: { name: superstep }
            # SUPERSTEP_STORE and its credentials. Without a store, Redis holds all bytes.
            - secretRef: { name: superstep-store, optional: true }
          env:
            - { name: SUPERSTEP_LISTEN_HOST, value: 0.0.0.0 }
            - name: SUPERSTEP_ADVERTISE_HOST
              valueFrom:
                fieldRef: { fieldPath: status.podIP }
            - { name: SUPERSTEP_HEALTH, value: '0.0.0.0:7472' }
            # Time to end a superstep and write a checkpoint. Keep it below the grace period.
            - { name: SUPERSTEP_HAND_OVER_TIMEOUT, value: '110' }
            # One for each core requested below.
            - { name: SUPERSTEP_THREADS, value: '2' }
            # Three quarters of the memory below; change the two together.
            - { name: SUPERSTEP_MEMORY_BUDGET, value: 3Gi }
          ports:
            - { name: health, containerPort: 7472 }
          startupProbe:
            httpGet: { path: /healthz, port: health }
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /readyz, port: health }
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: health }
            timeoutSeconds: 5
          # No CPU limit: at each barrier every worker would wait for the one being throttled.
          resources:
            requests: { cpu: '2', memory: 4Gi, ephemeral-storage: 20Gi }
            limits: { memory: 4Gi }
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
        # On the node's disk: copies of graphs and checkpoints, and what does not fit in the memory budget.
        - name: tmp
          emptyDir: { sizeLimit: 20Gi }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: superstep-worker
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/component: worker
