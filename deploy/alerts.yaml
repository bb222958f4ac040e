# Prometheus alert rules for Lintel's /q/metrics.
groups:
  - name: lintel
    rules:
      - alert: LintelCacheDistrusted
        expr: min by (chain) (lintel_chain_trusted) == 0
        for: 2m
        annotations:
          summary: Chain {{ $labels.chain }} is served uncached. Look at the pipeline, Kafka, Redis and the node.
      - alert: LintelRpcFailing
        expr: |
          sum by (chain, endpoint) (rate(lintel_rpc_calls_seconds_count{outcome!~"ok|revert"}[5m]))
            / sum by (chain, endpoint) (rate(lintel_rpc_calls_seconds_count[5m])) > 0.2
        for: 10m
        annotations:
          summary: A fifth of the calls to {{ $labels.endpoint }} of chain {{ $labels.chain }} fail.
      - alert: LintelChainOdd
        expr: sum by (chain, kind) (increase(lintel_chain_oddities_total{kind=~"new-epoch|ledger-gap"}[1h])) > 2
        annotations:
          summary: Blocks of chain {{ $labels.chain }} keep being unreadable. Run lintel doctor.
      - alert: LintelShedding
        expr: sum(rate(lintel_site_failures_total{problem=~"node-busy|node-timeout|overloaded"}[5m])) > 1
        for: 5m
        annotations:
          summary: Misses come faster than the nodes can answer them.
      - alert: LintelInternalErrors
        expr: sum(increase(lintel_site_failures_total{problem="internal"}[15m])) > 0
        annotations:
          summary: A request failed inside Lintel. Its log has the cause.
      - alert: LintelDeadLetters
        expr: sum by (topic) (increase(lintel_dead_letters_total[1h])) > 0
        annotations:
          summary: The pipeline failed on a record of {{ $labels.topic }}. See /q/dead-letters.
      - alert: LintelWebhooksFailing
        expr: sum(rate(lintel_webhook_attempts_total{outcome!="delivered"}[15m])) / sum(rate(lintel_webhook_attempts_total[15m])) > 0.5
        for: 30m
        annotations:
          summary: Most webhook attempts fail. Look at the pipeline's way out to the internet.
      - alert: LintelSponsorLow
        expr: min by (chain) (lintel_sponsor_balance_wei) < sum by (chain) (max by (chain, site) (lintel_sponsor_budget_wei))
        for: 5m
        annotations:
          summary: The sponsor on chain {{ $labels.chain }} has less than one day's budgets. Send it more.
