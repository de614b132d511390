# Scrapes mcpttd. Merge it into your own settings; docs/monitoring.md has the details.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  # The rules for a dead or restarting process, and for its descriptors, look for this job's name.
  - job_name: mcpttd
    # With a certificate on the admin listener:
    # scheme: https
    # tls_config: {ca_file: /etc/prometheus/mcptt-ca.pem}
    static_configs:
      # The admin.listen of each node. /metrics needs no token.
      - targets: ["127.0.0.1:8080"]
