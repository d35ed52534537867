apiVersion: v1
kind: Service
metadata: { name: gateway }
spec: { selector: { app: gateway }, ports: [{ name: http, port: 3000 }] }
---
apiVersion: v1
kind: Service
metadata: { name: content }
spec: { selector: { app: content }, ports: [{ name: http, port: 3000 }] }
---
apiVersion: v1
kind: Service
metadata: { name: tree }
spec: { selector: { app: tree }, ports: [{ name: http, port: 3000 }] }
---
apiVersion: v1
kind: Service
metadata: { name: security }
spec: { selector: { app: security }, ports: [{ name: http, port: 3000 }] }
---
apiVersion: v1
kind: Service
metadata: { name: trash }
spec: { selector: { app: trash }, ports: [{ name: http, port: 3000 }] }
---
apiVersion: v1
kind: Service
metadata: { name: cache }
spec: { selector: { app: cache }, ports: [{ name: http, port: 3000 }] }
---
apiVersion: v1
kind: Service
metadata: { name: search }
spec: { selector: { app: search }, ports: [{ name: http, port: 3000 }] }
---
apiVersion: v1
kind: Service
metadata: { name: media }
spec: { selector: { app: media }, ports: [{ name: http, port: 3000 }] }
