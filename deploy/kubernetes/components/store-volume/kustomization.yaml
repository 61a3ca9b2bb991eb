# Keeps the store on a volume that all masters and workers mount. Its storage class must offer ReadWriteMany.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - claim.yaml
configMapGenerator:
  - name: superstep
    behavior: merge
    literals:
      - SUPERSTEP_DATA_DIR=/data
      - SUPERSTEP_STORE=data://.store
patches:
  - target: { kind: StatefulSet|Deployment, name: superstep-(master|worker) }
    patch: |
      - op: add
        path: /spec/template/spec/volumes/-
        value: { name: store, persistentVolumeClaim: { claimName: superstep-store } }
      - op: add
        path: /spec/template/spec/containers/0/volumeMounts/-
        value: { name: store, mountPath: /data/.store }
