# Kustomize adds a hash to the name of each secret, and must do so here too.
nameReference:
  - kind: Secret
    fieldSpecs:
      - { kind: TriggerAuthentication, path: spec/secretTargetRef/name }
