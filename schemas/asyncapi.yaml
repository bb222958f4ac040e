asyncapi: 3.0.0
info:
  title: Lintel's events
  version: '1'
  description: CloudEvents 1.0 in structured JSON, delivered at least once. Kafka records are keyed by chain id.
defaultContentType: application/json
servers:
  kafka: {host: 'localhost:9092', protocol: kafka}
  gateway: {host: 'localhost:8080', protocol: http}
channels:
  blocks:
    address: lintel.v1.blocks
    description: What the follower saw
    servers: [{$ref: '#/servers/kafka'}]
    messages:
      chain.observed: {$ref: '#/components/messages/chain.observed'}
  events:
    address: lintel.v1.events
    description: What it means
    servers: [{$ref: '#/servers/kafka'}]
    messages:
      cache.invalidated: {$ref: '#/components/messages/cache.invalidated'}
      chain.advanced: {$ref: '#/components/messages/chain.advanced'}
      datapoint.registered: {$ref: '#/components/messages/datapoint.registered'}
      royalty.paid: {$ref: '#/components/messages/royalty.paid'}
      royalty.collected: {$ref: '#/components/messages/royalty.collected'}
      relay.updated: {$ref: '#/components/messages/relay.updated'}
      event.retracted: {$ref: '#/components/messages/event.retracted'}
  deadLetters:
    address: lintel.v1.dead-letters
    description: Records that could not be decoded, unchanged, with a dead-letter-reason header
    servers: [{$ref: '#/servers/kafka'}]
  feed:
    address: /v1/feeds/invalidations
    description: Server-sent events
    servers: [{$ref: '#/servers/gateway'}]
    messages:
      cache.invalidated: {$ref: '#/components/messages/cache.invalidated'}
  webhook:
    address: null
    description: A POST to a subscription's url, with the Standard Webhooks headers
    messages:
      cache.invalidated: {$ref: '#/components/messages/cache.invalidated'}
      datapoint.registered: {$ref: '#/components/messages/datapoint.registered'}
      royalty.paid: {$ref: '#/components/messages/royalty.paid'}
      royalty.collected: {$ref: '#/components/messages/royalty.collected'}
      relay.updated: {$ref: '#/components/messages/relay.updated'}
      event.retracted: {$ref: '#/components/messages/event.retracted'}
      webhook.test: {$ref: '#/components/messages/webhook.test'}
operations:
  sendBlocks: {action: send, channel: {$ref: '#/channels/blocks'}}
  sendEvents: {action: send, channel: {$ref: '#/channels/events'}}
  sendDeadLetters: {action: send, channel: {$ref: '#/channels/deadLetters'}}
  sendFeed: {action: send, channel: {$ref: '#/channels/feed'}}
  sendWebhook: {action: send, channel: {$ref: '#/channels/webhook'}}
components:
  messages:
    chain.observed:
      payload: {$ref: 'json/chain.observed.schema.json'}
    chain.advanced:
      payload: {$ref: 'json/chain.advanced.schema.json'}
    cache.invalidated:
      payload: {$ref: 'json/cache.invalidated.schema.json'}
    datapoint.registered:
      payload: {$ref: 'json/datapoint.registered.schema.json'}
    royalty.paid:
      payload: {$ref: 'json/royalty.paid.schema.json'}
    royalty.collected:
      payload: {$ref: 'json/royalty.collected.schema.json'}
    relay.updated:
      payload: {$ref: 'json/relay.updated.schema.json'}
    event.retracted:
      payload: {$ref: 'json/event.retracted.schema.json'}
    webhook.test:
      payload: {$ref: 'json/webhook.test.schema.json'}
