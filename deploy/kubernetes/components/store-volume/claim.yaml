apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: superstep-store
  labels:
    app.kubernetes.io/name: superstep
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: { storage: 100Gi }
