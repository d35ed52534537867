apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata: { name: tree }
spec:
  scaleTargetRef: { name: tree }
  minReplicaCount: 2
  # As COPPICE_PARTITIONS. A further projector would get no work.
  maxReplicaCount: 12
  triggers:
    - type: kafka
      authenticationRef: { name: kafka }
      metadata:
        bootstrapServersFromEnv: KAFKA_BROKERS
        consumerGroup: coppice-tree
        topic: coppice.content
        lagThreshold: '2000'
        offsetResetPolicy: earliest
        # One large import is one partition, which more projectors cannot speed up.
        limitToPartitionsWithLag: 'true'
        sasl: scram_sha512
        tls: enable
---
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata: { name: kafka }
spec:
  secretTargetRef:
    - { parameter: username, name: stores, key: KAFKA_SASL_USERNAME }
    - { parameter: password, name: stores, key: KAFKA_SASL_PASSWORD }
