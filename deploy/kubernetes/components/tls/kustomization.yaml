# Mutual TLS on every gRPC connection. The Secret `superstep-tls` holds ca.crt, tls.crt and tls.key, with a
# certificate for the name `superstep` that is valid for both servers and clients.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
configMapGenerator:
  - name: superstep
    behavior: merge
    literals:
      - SUPERSTEP_TLS_CA=/tls/ca.crt
      - SUPERSTEP_TLS_CERT=/tls/tls.crt
      - SUPERSTEP_TLS_KEY=/tls/tls.key
      - SUPERSTEP_TLS_MUTUAL=true
      # Workers are dialled by pod address, which no certificate can name in advance.
      - SUPERSTEP_TLS_SERVER_NAME=superstep
patches:
  - target: { kind: StatefulSet|Deployment, name: superstep-(master|worker) }
    patch: |
      - op: add
        path: /spec/template/spec/volumes/-
        value: { name: tls, secret: { secretName: superstep-tls, defaultMode: 288 } }
      - op: add
        path: /spec/template/spec/containers/0/volumeMounts/-
        value: { name: tls, mountPath: /tls, readOnly: true }
  # With a certificate, the master's HTTP port serves HTTPS.
  - target: { kind: StatefulSet, name: superstep-master }
    patch: |
      - { op: add, path: /spec/template/spec/containers/0/startupProbe/httpGet/scheme, value: HTTPS }
      - { op: add, path: /spec/template/spec/containers/0/readinessProbe/httpGet/scheme, value: HTTPS }
      - { op: add, path: /spec/template/spec/containers/0/livenessProbe/httpGet/scheme, value: HTTPS }
      - { op: add, path: /spec/template/metadata/annotations/prometheus.io~1scheme, value: https }
