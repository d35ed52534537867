# Each pod has a name of its own, since each must be purged: see COPPICE_VARNISH_URL.
apiVersion: apps/v1
kind: StatefulSet
metadata: { name: varnish }
spec:
  replicas: 2
  serviceName: varnish-pods
  selector:
    matchLabels: { app: varnish }
  template:
    metadata:
      labels: { app: varnish }
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        seccompProfile: { type: RuntimeDefault }
      volumes:
        - { name: vcl, configMap: { name: varnish } }
        - { name: tmp, emptyDir: {} }
      containers:
        - name: varnish
          image: varnish:7.7
          command: [sh, -c]
          args:
            - >-
              sed 's/\.host = "127.0.0.1"/.host = "gateway"/' /vcl/default.vcl > /tmp/default.vcl &&
              exec varnishd -F -j none -n /tmp/varnish -f /tmp/default.vcl -a :8080 -a purge=:8081 -s malloc,512m
          ports:
            - { name: http, containerPort: 8080 }
            - { name: purge, containerPort: 8081 }
          volumeMounts:
            - { name: vcl, mountPath: /vcl }
            - { name: tmp, mountPath: /tmp }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          resources:
            requests: { cpu: 250m, memory: 1Gi }
            limits: { memory: 1536Mi }
          # Not through to the gateway: Varnish serves stale pages while that is away.
          readinessProbe:
            tcpSocket: { port: http }
          livenessProbe:
            tcpSocket: { port: http }
          lifecycle:
            preStop:
              exec: { command: [sleep, '5'] }
---
# Point your ingress here.
apiVersion: v1
kind: Service
metadata: { name: varnish }
spec:
  selector: { app: varnish }
  ports: [{ name: http, port: 80, targetPort: http }]
---
apiVersion: v1
kind: Service
metadata: { name: varnish-pods }
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: { app: varnish }
  ports: [{ name: purge, port: 8081 }]
