# The base of your overlay. docs/production.md has one.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: coppice

resources:
  - kubernetes/namespace.yaml
  - kubernetes/deployments.yaml
  - kubernetes/services.yaml
  - kubernetes/varnish.yaml
  - kubernetes/disruption-budgets.yaml
  - kubernetes/network-policies.yaml
  - kubernetes/keda.yaml

patches:
  - path: kubernetes/patches/every-service.yaml
    target: { kind: Deployment }
  - path: kubernetes/patches/not-the-gateway.yaml
    target: { kind: Deployment, labelSelector: app!=gateway }

configurations:
  - kubernetes/keda-references.yaml

configMapGenerator:
  - name: varnish
    files: [varnish/default.vcl]
  - name: settings
    envs: [kubernetes/settings.env]

# Placeholders, on which no service starts.
secretGenerator:
  - name: redis
    literals: ['REDIS_URL=rediss://:change-me@redis.example:6379']
  - name: stores
    literals:
      - MONGODB_URL=mongodb://coppice:change-me@mongodb.example/?replicaSet=rs&tls=true
      - KAFKA_SASL_USERNAME=coppice
      - KAFKA_SASL_PASSWORD=change-me
  - name: admin
    literals: [COPPICE_ADMIN_PASSWORD=change-me]
