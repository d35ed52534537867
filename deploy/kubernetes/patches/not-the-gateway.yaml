apiVersion: apps/v1
kind: Deployment
metadata: { name: not-the-gateway }
spec:
  template:
    spec:
      containers:
        - name: coppice
          envFrom:
            - configMapRef: { name: settings }
            - secretRef: { name: redis }
            - secretRef: { name: stores }
          # /health/ready fails while Kafka is down, when writes, logins and files still work.
          readinessProbe:
            httpGet: { path: /health/live }
