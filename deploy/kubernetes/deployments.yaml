# What they have in common is in patches/.
apiVersion: apps/v1
kind: Deployment
metadata: { name: gateway, labels: { app: gateway } }
spec:
  replicas: 2
  selector: { matchLabels: { app: gateway } }
  template:
    metadata: { labels: { app: gateway } }
    spec:
      containers:
        - name: coppice
          args: [serve, gateway, --host, 0.0.0.0]
          resources: { requests: { cpu: 500m, memory: 512Mi }, limits: { memory: 1536Mi } }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: content, labels: { app: content } }
spec:
  replicas: 2
  selector: { matchLabels: { app: content } }
  template:
    metadata: { labels: { app: content } }
    spec:
      containers:
        - name: coppice
          args: [serve, content, --host, 0.0.0.0]
          resources: { requests: { cpu: 250m, memory: 384Mi }, limits: { memory: 2Gi } }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: tree, labels: { app: tree } }
spec:
  # KEDA sets the replicas.
  selector: { matchLabels: { app: tree } }
  template:
    metadata: { labels: { app: tree } }
    spec:
      containers:
        - name: coppice
          args: [serve, tree, --host, 0.0.0.0]
          resources: { requests: { cpu: 250m, memory: 384Mi }, limits: { memory: 1536Mi } }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: security, labels: { app: security } }
spec:
  replicas: 2
  selector: { matchLabels: { app: security } }
  template:
    metadata: { labels: { app: security } }
    spec:
      containers:
        - name: coppice
          args: [serve, security, --host, 0.0.0.0]
          resources: { requests: { cpu: 100m, memory: 256Mi }, limits: { memory: 768Mi } }
          env:
            - name: COPPICE_ADMIN_PASSWORD
              valueFrom: { secretKeyRef: { name: admin, key: COPPICE_ADMIN_PASSWORD } }
            - name: COPPICE_OPERATOR_TOKEN
              valueFrom:
                { secretKeyRef: { name: admin, key: COPPICE_OPERATOR_TOKEN, optional: true } }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: trash, labels: { app: trash } }
spec:
  replicas: 1
  selector: { matchLabels: { app: trash } }
  template:
    metadata: { labels: { app: trash } }
    spec:
      containers:
        - name: coppice
          args: [serve, trash, --host, 0.0.0.0]
          resources: { requests: { cpu: 50m, memory: 256Mi }, limits: { memory: 512Mi } }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: cache, labels: { app: cache } }
spec:
  replicas: 2
  selector: { matchLabels: { app: cache } }
  template:
    metadata: { labels: { app: cache } }
    spec:
      containers:
        - name: coppice
          args: [serve, cache, --host, 0.0.0.0]
          resources: { requests: { cpu: 100m, memory: 256Mi }, limits: { memory: 768Mi } }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: search, labels: { app: search } }
spec:
  replicas: 2
  selector: { matchLabels: { app: search } }
  template:
    metadata: { labels: { app: search } }
    spec:
      containers:
        - name: coppice
          args: [serve, search, --host, 0.0.0.0]
          resources: { requests: { cpu: 100m, memory: 256Mi }, limits: { memory: 1Gi } }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: media, labels: { app: media } }
spec:
  replicas: 2
  selector: { matchLabels: { app: media } }
  template:
    metadata: { labels: { app: media } }
    spec:
      containers:
        - name: coppice
          args: [serve, media, --host, 0.0.0.0]
          resources: { requests: { cpu: 100m, memory: 256Mi }, limits: { memory: 1536Mi } }
