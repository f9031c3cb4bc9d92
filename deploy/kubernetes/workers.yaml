# Empty until `share-access` fills it with the coordinator's access file. Workers wait for that.
apiVersion: v1
kind: Secret
metadata:
  name: orbitgen-access
type: Opaque
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: orbitgen-worker
spec:
  replicas: 4
  selector:
    matchLabels:
      app.kubernetes.io/name: orbitgen
      app.kubernetes.io/component: worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: orbitgen
        app.kubernetes.io/component: worker
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
      containers:
        # It needs no probe: it exits when it cannot work, and its leases expire if it hangs.
        - name: worker
          image: orbitgen:0.2.0
          args: [work, --connect, /access/access.json, --threads, "4"]
          resources:
            requests: { cpu: "4", memory: 1Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - name: access
              mountPath: /access
              readOnly: true
      volumes:
        - name: access
          secret:
            secretName: orbitgen-access
            defaultMode: 288 # 0440
            items:
              - key: access.json
                path: access.json
