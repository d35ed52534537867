# For docker-compose.yml, whose DNS gives every replica of a service.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: coppice
    dns_sd_configs:
      - names: [gateway, content, tree, security, trash, cache, search, media]
        type: A
        port: 9464
    relabel_configs:
      - { source_labels: [__meta_dns_name], target_label: app }
