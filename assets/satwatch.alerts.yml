# Alert rules for `satwatch serve --metrics`. Name this file under `rule_files` in prometheus.yml, and scrape the
# services in a job called `satwatch`.
groups:
  - name: satwatch
    rules:
      - alert: SatwatchDown
        expr: up{job="satwatch"} == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "satwatch on {{ $labels.instance }} does not answer"
      # On the status, which holds while one fault gives way to another.
      - alert: GnssCritical
        expr: satwatch_status == 2
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.source }} on {{ $labels.instance }} has a critical fault; satwatch check names it"
      - alert: GnssNoFix
        expr: satwatch_fix_dimensions == 0 unless satwatch_status == 2
        for: 15m
        labels:
          severity: critical
        annotations:
          summary: "{{ $labels.source }} on {{ $labels.instance }} has had no fix for 15 minutes"
      - alert: GnssWarning
        expr: satwatch_finding == 1
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.source }} on {{ $labels.instance }}: {{ $labels.code }}"
      # Short outages fall between two scrapes, and show only in the counter. It is extrapolated, hence the half.
      - alert: GnssOutages
        expr: increase(satwatch_outages_total[1h]) > 2.5
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.source }} on {{ $labels.instance }} keeps dropping out; satwatch report says why"
      - alert: GnssRestarts
        expr: increase(satwatch_restarts_total[1h]) > 1.5
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.source }} on {{ $labels.instance }} keeps restarting; check its power"
      - alert: SatwatchStoreFailing
        expr: satwatch_store_failing == 1 or increase(satwatch_store_lost_bytes_total[10m]) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "satwatch on {{ $labels.instance }} cannot store what {{ $labels.source }} sends; free some space"
