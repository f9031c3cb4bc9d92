apiVersion: v1
kind: Service
metadata:
  name: orbitgen
spec:
  # The name resolves to the pod's own address. Many networks cannot lead a pod back to itself
  # through a Service's address, and `kubectl exec … orbitgen submit` would need that.
  clusterIP: None
  publishNotReadyAddresses: true
  selector:
    app.kubernetes.io/name: orbitgen
    app.kubernetes.io/component: coordinator
  ports:
    # The status page needs no token, so it is left out: reach it with kubectl port-forward.
    - name: grpc
      port: 7465
      targetPort: grpc
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: orbitgen-coordinator
spec:
  serviceName: orbitgen
  # A store has one writer.
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: orbitgen
      app.kubernetes.io/component: coordinator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: orbitgen
        app.kubernetes.io/component: coordinator
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
      containers:
        - name: coordinator
          image: orbitgen:0.2.0
          args: [serve, --listen, "0.0.0.0:7465", --page, "0.0.0.0:7466", --advertise, orbitgen]
          ports:
            - name: grpc
              containerPort: 7465
            - name: page
              containerPort: 7466
          # The kubelet's gRPC probe cannot speak TLS.
          startupProbe:
            httpGet: { path: /healthz, port: page }
            periodSeconds: 5
            failureThreshold: 60
          readinessProbe:
            httpGet: { path: /healthz, port: page }
            timeoutSeconds: 5
          livenessProbe:
            httpGet: { path: /healthz, port: page }
            timeoutSeconds: 10
            failureThreshold: 6
          resources:
            requests: { cpu: "1", memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - name: store
              mountPath: /data
  volumeClaimTemplates:
    - metadata:
        name: store
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests:
            storage: 100Gi
