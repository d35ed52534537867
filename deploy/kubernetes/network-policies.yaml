# Nothing comes in but what is named here. Going out is free, for the servers and for webhooks.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: nothing-else }
spec:
  podSelector: {}
  policyTypes: [Ingress]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: varnish }
spec:
  podSelector: { matchLabels: { app: varnish } }
  ingress:
    - from: [{ namespaceSelector: { matchLabels: { coppice-ingress: 'true' } } }]
      ports: [{ port: 8080 }]
    - from: [{ podSelector: { matchLabels: { app: cache } } }]
      ports: [{ port: 8081 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: gateway }
spec:
  podSelector: { matchLabels: { app: gateway } }
  ingress:
    - from: [{ podSelector: { matchLabels: { app: varnish } } }]
      ports: [{ port: 3000 }]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata: { name: services }
spec:
  podSelector: { matchLabels: { app.kubernetes.io/part-of: coppice } }
  ingress:
    - from: [{ podSelector: { matchLabels: { app: gateway } } }]
      ports: [{ port: 3000 }]
    - from: [{ namespaceSelector: { matchLabels: { coppice-monitoring: 'true' } } }]
      ports: [{ port: 9464 }]
