apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: gateway }
spec: { maxUnavailable: 1, selector: { matchLabels: { app: gateway } } }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: content }
spec: { maxUnavailable: 1, selector: { matchLabels: { app: content } } }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: tree }
spec: { maxUnavailable: 1, selector: { matchLabels: { app: tree } } }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: security }
spec: { maxUnavailable: 1, selector: { matchLabels: { app: security } } }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: trash }
spec: { maxUnavailable: 1, selector: { matchLabels: { app: trash } } }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: cache }
spec: { maxUnavailable: 1, selector: { matchLabels: { app: cache } } }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: search }
spec: { maxUnavailable: 1, selector: { matchLabels: { app: search } } }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: media }
spec: { maxUnavailable: 1, selector: { matchLabels: { app: media } } }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: varnish }
spec: { maxUnavailable: 1, selector: { matchLabels: { app: varnish } } }
