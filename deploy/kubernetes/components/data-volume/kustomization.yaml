# Makes data:// stand for the claim `superstep-data`, which you create. All workers mount it: ReadWriteMany.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
patches:
  - patch: |
      apiVersion: apps/v1
      kind: Deployment
      metadata:
        name: superstep-worker
      spec:
        template:
          spec:
            containers:
              - name: worker
                env:
                  - { name: SUPERSTEP_DATA_DIR, value: /data }
                volumeMounts:
                  - { name: data, mountPath: /data }
            volumes:
              - name: data
                persistentVolumeClaim: { claimName: superstep-data }
