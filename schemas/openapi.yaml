openapi: 3.1.0
info:
  title: Lintel
  version: '1'
  description: The API on the gateway's bare domain. A release may add members to a response. Amounts are wei.
  license: {name: MIT, identifier: MIT}
servers:
  - url: http://localhost:8080
paths:
  /v1/status:
    get:
      operationId: readStatus
      summary: How each chain is followed, and this instance's hit rate
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Status'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/proof:
    get:
      operationId: prove
      summary: A page's proof at the latest block, which `lintel verify` checks with no network
      parameters:
        - {name: url, in: query, required: true, schema: {type: string}}
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Proof'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/tls/ask:
    get:
      operationId: askAboutHost
      summary: Whether a host is this gateway's domain or a site that exists, as Caddy's on-demand TLS asks
      parameters:
        - {name: domain, in: query, required: true, schema: {type: string}}
      responses:
        '200':
          description: It is
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Approval'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/openapi.json:
    get:
      operationId: readDescription
      summary: This description
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Description'}
  /v1/json/{file}:
    get:
      operationId: readSchema
      summary: A JSON Schema that this description refers to
      parameters:
        - {name: file, in: path, required: true, schema: {type: string}}
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Description'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/inspect:
    get:
      operationId: inspect
      summary: How a URL resolves
      parameters:
        - {name: url, in: query, required: true, schema: {type: string}}
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Inspection'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/feeds/invalidations:
    get:
      operationId: readInvalidations
      summary: The invalidation feed, in pages or as a stream
      parameters:
        - {name: chainId, in: query, schema: {type: string}}
        - {name: contract, in: query, schema: {type: string}}
        - $ref: '#/components/parameters/after'
        - $ref: '#/components/parameters/limit'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/FeedPage'}
            text/event-stream: {}
        default: {$ref: '#/components/responses/Problem'}
  /v1/cache/purge:
    post:
      operationId: purge
      summary: Clears paths of a site
      security: [{operator: []}]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Purge'}
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Invalidation'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/wttp/{chain}/{site}/locate:
    get:
      operationId: locate
      summary: A WTTP file's chunks
      parameters:
        - $ref: '#/components/parameters/chain'
        - $ref: '#/components/parameters/site'
        - {name: path, in: query, required: true, schema: {type: string}}
        - {name: range, in: query, schema: {type: string}}
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Layout'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/wttp/{chain}/{site}/permissions:
    get:
      operationId: permissions
      summary: What an account may do to a WTTP file
      parameters:
        - $ref: '#/components/parameters/chain'
        - $ref: '#/components/parameters/site'
        - {name: path, in: query, required: true, schema: {type: string}}
        - {name: account, in: query, required: true, schema: {type: string}}
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Permissions'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/esp/{chain}/data-points/{address}:
    get:
      operationId: readDataPoint
      summary: A data point's bytes
      parameters:
        - $ref: '#/components/parameters/chain'
        - $ref: '#/components/parameters/address'
      responses:
        '200':
          description: OK
          content:
            application/octet-stream: {}
        '206':
          description: A range
          content:
            application/octet-stream: {}
        '304':
          description: Not modified
        default: {$ref: '#/components/responses/Problem'}
  /v1/esp/{chain}/data-points/{address}/royalty:
    get:
      operationId: readRoyalty
      summary: What it costs to use a data point again
      parameters:
        - $ref: '#/components/parameters/chain'
        - $ref: '#/components/parameters/address'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Royalty'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/esp/{chain}/publishers/{address}:
    get:
      operationId: readLedger
      summary: A publisher's balance and totals
      parameters:
        - $ref: '#/components/parameters/chain'
        - $ref: '#/components/parameters/address'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Ledger'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/esp/{chain}/publishers/{address}/payments:
    get:
      operationId: listPayments
      summary: A publisher's payments, newest first
      parameters:
        - $ref: '#/components/parameters/chain'
        - $ref: '#/components/parameters/address'
        - $ref: '#/components/parameters/after'
        - $ref: '#/components/parameters/limit'
        - {name: format, in: query, schema: {enum: [json, csv]}}
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Payments'}
            text/csv: {}
        default: {$ref: '#/components/responses/Problem'}
  /v1/esp/{chain}/publishers/{address}/data-points:
    get:
      operationId: listEarningsByDataPoint
      summary: What each data point earned
      parameters:
        - $ref: '#/components/parameters/chain'
        - $ref: '#/components/parameters/address'
        - $ref: '#/components/parameters/after'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/EarningsByDataPoint'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/esp/{chain}/publishers/{address}/days:
    get:
      operationId: listEarningsByDay
      summary: What was earned on each day, in UTC
      parameters:
        - $ref: '#/components/parameters/chain'
        - $ref: '#/components/parameters/address'
        - $ref: '#/components/parameters/after'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/EarningsByDay'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/auth/nonce:
    post:
      operationId: issueNonce
      summary: A nonce for an ERC-4361 message
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Nonce'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/auth/sign-in:
    post:
      operationId: signIn
      summary: Trades a signed ERC-4361 message for a publisher's token
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/SignIn'}
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Session'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/subscriptions:
    get:
      operationId: listSubscriptions
      summary: Subscriptions, oldest first
      security: [{operator: []}, {publisher: []}]
      parameters:
        - $ref: '#/components/parameters/after'
        - $ref: '#/components/parameters/limit'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Subscriptions'}
        default: {$ref: '#/components/responses/Problem'}
    post:
      operationId: createSubscription
      summary: Subscribes
      security: [{operator: []}, {publisher: []}]
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/NewSubscription'}
      responses:
        '201':
          description: The secret is shown only here
          content:
            application/json:
              schema: {$ref: '#/components/schemas/CreatedSubscription'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/subscriptions/{id}:
    get:
      operationId: readSubscription
      summary: One subscription
      security: [{operator: []}, {publisher: []}]
      parameters:
        - $ref: '#/components/parameters/id'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Subscription'}
        default: {$ref: '#/components/responses/Problem'}
    patch:
      operationId: changeSubscription
      summary: Changes, pauses or resumes it
      security: [{operator: []}, {publisher: []}]
      parameters:
        - $ref: '#/components/parameters/id'
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/SubscriptionChange'}
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Subscription'}
        default: {$ref: '#/components/responses/Problem'}
    delete:
      operationId: deleteSubscription
      summary: Deletes it and its deliveries
      security: [{operator: []}, {publisher: []}]
      parameters:
        - $ref: '#/components/parameters/id'
      responses:
        '204':
          description: Deleted
        default: {$ref: '#/components/responses/Problem'}
  /v1/subscriptions/{id}/deliveries:
    get:
      operationId: listDeliveries
      summary: Its deliveries and their answers, newest first
      security: [{operator: []}, {publisher: []}]
      parameters:
        - $ref: '#/components/parameters/id'
        - $ref: '#/components/parameters/after'
        - $ref: '#/components/parameters/limit'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Deliveries'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/subscriptions/{id}/test:
    post:
      operationId: sendTest
      summary: Sends it a webhook.test
      security: [{operator: []}, {publisher: []}]
      parameters:
        - $ref: '#/components/parameters/id'
      responses:
        '202':
          description: Queued
          content:
            application/json:
              schema: {$ref: '#/components/schemas/TestQueued'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/subscriptions/{id}/rotate:
    post:
      operationId: rotateSecret
      summary: Gives it a new secret
      security: [{operator: []}, {publisher: []}]
      parameters:
        - $ref: '#/components/parameters/id'
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Rotation'}
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Rotated'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/subscriptions/{id}/replay:
    post:
      operationId: replay
      summary: Sends its events again from a time
      security: [{operator: []}, {publisher: []}]
      parameters:
        - $ref: '#/components/parameters/id'
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Replay'}
      responses:
        '202':
          description: Queued
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ReplayQueued'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/near/{network}/view/{account}/{method}:
    post:
      operationId: viewNear
      summary: A view call on NEAR
      parameters:
        - {name: network, in: path, required: true, schema: {enum: [mainnet, testnet]}}
        - {name: account, in: path, required: true, schema: {type: string}}
        - {name: method, in: path, required: true, schema: {type: string}}
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/ContractJson'}
      responses:
        '200':
          description: The result
          content:
            application/json:
              schema: {$ref: '#/components/schemas/ContractJson'}
            application/octet-stream: {}
        '204': {description: The method returned nothing}
        default: {$ref: '#/components/responses/Problem'}
  /v1/relay/{chain}/prepare:
    post:
      operationId: prepare
      summary: Plans the transactions of a write
      parameters:
        - $ref: '#/components/parameters/chain'
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Operation'}
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Plan'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/relay/{chain}/jobs:
    post:
      operationId: submitJob
      summary: Has signed transactions mined, in order
      parameters:
        - $ref: '#/components/parameters/chain'
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/NewJob'}
      responses:
        '202':
          description: The job is stored
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Job'}
        default: {$ref: '#/components/responses/Problem'}
    get:
      operationId: listJobs
      summary: Jobs, newest first
      security: [{operator: []}]
      parameters:
        - $ref: '#/components/parameters/chain'
        - $ref: '#/components/parameters/after'
        - $ref: '#/components/parameters/limit'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Jobs'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/relay/{chain}/jobs/{id}:
    get:
      operationId: readJob
      summary: One job
      parameters:
        - $ref: '#/components/parameters/chain'
        - $ref: '#/components/parameters/id'
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Job'}
        default: {$ref: '#/components/responses/Problem'}
  /v1/relay/{chain}/sponsor:
    get:
      operationId: readSponsor
      summary: The sponsor's balance, and what each site has spent today
      parameters:
        - $ref: '#/components/parameters/chain'
        - {name: account, in: query, description: Whose job under way to name, schema: {type: string}}
      responses:
        '200':
          description: OK
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Sponsor'}
        default: {$ref: '#/components/responses/Problem'}
components:
  securitySchemes:
    operator: {type: http, scheme: bearer, description: The setting api-token}
    publisher: {type: http, scheme: bearer, description: A token from /v1/auth/sign-in}
  parameters:
    chain: {name: chain, in: path, required: true, description: An id or a short name, schema: {type: string}}
    site: {name: site, in: path, required: true, description: An address or a name, schema: {type: string}}
    address: {name: address, in: path, required: true, schema: {type: string}}
    id: {name: id, in: path, required: true, schema: {type: string}}
    after: {name: after, in: query, description: The previous page's next, schema: {type: string}}
    limit: {name: limit, in: query, schema: {type: integer, minimum: 1, default: 100}}
  responses:
    Problem:
      description: RFC 9457
      content:
        application/problem+json:
          schema: {$ref: '#/components/schemas/Problem'}
  schemas:
    Problem:
      type: object
      required: [type, title, status, detail]
      properties:
        type: {type: string, pattern: '^urn:lintel:problem:'}
        title: {type: string}
        status: {type: integer}
        detail: {type: string}
    Cursor: {type: [string, 'null'], description: 'The next page''s `after`, or null on the last page'}
    Proof:
      type: object
      required: [version, url, chainId, blockNumber, blockHash, header, nodes, code]
      properties:
        version: {type: integer}
        url: {type: string}
        chainId: {type: integer}
        blockNumber: {type: integer}
        blockHash: {type: string}
        header: {type: string, description: 'In RLP, as hex'}
        nodes: {type: array, items: {type: string}, description: 'Distinct trie nodes, and any older headers that the page asks for'}
        code: {type: array, items: {type: string}}
        ens: {type: string, description: The registry that names were looked up in}
        w3ns: {type: string}
    Approval:
      type: object
      required: [domain]
      properties:
        domain: {type: string}
    Description: {type: object}
    Status:
      type: object
      required: [cache, chains, samples]
      properties:
        cache: {type: object, required: [responses, hits, rpcCalls, rpcCallsSaved], additionalProperties: {type: integer}}
        chains: {type: array, items: {$ref: '#/components/schemas/ChainStatus'}}
        samples: {type: array, items: {type: object, required: [title, url]}}
    ChainStatus:
      type: object
      required: [chainId, trusted, followed, esp]
      properties:
        chainId: {type: integer}
        name: {type: string}
        trusted: {type: boolean}
        followed: {type: boolean}
        esp: {type: boolean}
        appliedHead: {type: integer}
        leaseAgeMillis: {type: integer}
        lagBlocks: {type: integer}
        nodeAnswers: {type: boolean}
        diagnosis: {$ref: '#/components/schemas/Diagnosis'}
    Diagnosis:
      description: What the endpoints of a chain that is in use can do. Absent while they are still being examined
      type: object
      required: [promises, summary, endpoints]
      properties:
        promises: {type: object, required: [reads, oneBlock, invalidation], additionalProperties: {type: boolean}}
        summary: {type: string}
        freshness: {type: string}
        blockTimeMillis: {type: integer}
        callsPerDay: {type: object, required: [idle, busy], additionalProperties: {type: integer}}
        endpoints:
          type: array
          items:
            type: object
            required: [name, use, servesReads, checks]
            properties:
              name: {type: string}
              use: {enum: [all, reads, follower]}
              servesReads: {type: boolean}
              checks: {type: array, items: {$ref: '#/components/schemas/EndpointCheck'}}
    EndpointCheck:
      type: object
      required: [ability, title, works, detail]
      properties:
        ability:
          enum: [chain-id, calls, blocks, calls-by-hash, code-and-storage, old-state, receipts, log-range, batch-size, finality, proofs, web-socket]
        title: {type: string}
        works: {enum: ['yes', 'no', unknown]}
        detail: {type: string}
        atLeast: {type: integer}
        loss: {type: string}
    Inspection:
      type: object
      required: [url, mode, calldata, decoding, cache]
      oneOf: [{required: [chainId, contract, blockNumber]}, {required: [network, account]}]
      properties:
        url: {type: string}
        name: {type: object}
        chainId: {type: integer}
        contract: {$ref: 'json/values.schema.json#/$defs/address'}
        blockNumber: {type: integer}
        mode: {enum: [auto, manual, '5219', wttp, web4]}
        network: {enum: [mainnet, testnet]}
        account: {type: string}
        from: {$ref: 'json/values.schema.json#/$defs/address'}
        value: {$ref: 'json/values.schema.json#/$defs/wei'}
        calldata: {type: string}
        function: {type: string}
        decoding: {type: string}
        cache:
          type: object
          required: [state, trusted]
          properties:
            why: {type: string, description: Why the page is or is not reused}
            obstacle: {type: string, description: What keeps it from being tied to the state that it read}
            readSet: {type: array, items: {type: object, required: [account, watched]}}
            auditedAt: {type: string}
            unannounced: {type: array, items: {type: object, required: [path, blockNumber, time]}}
    Invalidation: {$ref: 'json/cache.invalidated.schema.json'}
    FeedPage:
      type: object
      required: [events, next, more]
      properties:
        events: {type: array, items: {$ref: '#/components/schemas/Invalidation'}}
        next: {type: string}
        more: {type: boolean}
    Purge:
      type: object
      additionalProperties: false
      required: [chainId, contract, paths]
      properties:
        chainId: {type: [integer, string]}
        contract: {type: string}
        paths: {type: array, items: {type: string}}
    Layout:
      type: object
      required: [status, blockNumber, totalChunks, totalSize, chunks]
      properties:
        status: {type: integer}
        blockNumber: {type: integer}
        location: {type: string}
        etag: {type: string}
        storage: {$ref: 'json/values.schema.json#/$defs/address'}
        totalChunks: {type: integer}
        totalSize: {type: integer}
        chunks: {type: array, items: {type: object}}
    Permissions:
      type: object
      required: [blockNumber, admin, siteAdmin, blacklisted, methods]
      properties:
        blockNumber: {type: integer}
        admin: {type: boolean}
        siteAdmin: {type: boolean}
        blacklisted: {type: boolean}
        methods: {type: object, additionalProperties: {type: object, required: [allowed]}}
    Royalty:
      type: object
      required: [size, publisher, royalty, blockNumber]
      properties:
        size: {type: integer}
        publisher: {type: [string, 'null']}
        royalty: {$ref: 'json/values.schema.json#/$defs/wei'}
        blockNumber: {type: integer}
    Ledger:
      type: object
      required: [balance, earned, collected, royalties, fees, history]
      properties:
        balance: {$ref: 'json/values.schema.json#/$defs/wei'}
        earned: {$ref: 'json/values.schema.json#/$defs/wei'}
        collected: {$ref: 'json/values.schema.json#/$defs/wei'}
        royalties: {$ref: 'json/values.schema.json#/$defs/wei'}
        fees: {$ref: 'json/values.schema.json#/$defs/wei'}
        blockNumber: {type: integer}
        history: {$ref: '#/components/schemas/History'}
    History:
      type: object
      required: [complete]
      properties:
        complete: {type: boolean}
        fromBlock: {type: integer}
        nextBlock: {type: integer}
        toBlock: {type: integer}
        missing:
          description: Blocks whose logs no endpoint gives. The totals lack what is in them. Absent if there are none
          type: array
          items:
            type: object
            required: [fromBlock, toBlock]
            properties:
              fromBlock: {type: integer}
              toBlock: {type: integer}
    Payments:
      type: object
      required: [next, payments]
      properties:
        next: {$ref: '#/components/schemas/Cursor'}
        payments: {type: array, items: {$ref: '#/components/schemas/Payment'}}
    Payment:
      $ref: 'json/royalty.paid.schema.json#/properties/data'
      required: [id, time, earned]
      properties:
        id: {type: string}
        time: {type: string, format: date-time}
        earned: {$ref: 'json/values.schema.json#/$defs/wei'}
    EarningsByDataPoint:
      type: object
      required: [next, dataPoints]
      properties:
        next: {$ref: '#/components/schemas/Cursor'}
        dataPoints: {type: array, items: {$ref: '#/components/schemas/DataPointEarnings'}}
    DataPointEarnings:
      type: object
      required: [dataPoint, earned]
      properties:
        dataPoint: {$ref: 'json/values.schema.json#/$defs/hash'}
        earned: {$ref: 'json/values.schema.json#/$defs/wei'}
    EarningsByDay:
      type: object
      required: [next, days]
      properties:
        next: {$ref: '#/components/schemas/Cursor'}
        days: {type: array, items: {$ref: '#/components/schemas/DayEarnings'}}
    DayEarnings:
      type: object
      required: [day, earned]
      properties:
        day: {type: string, format: date}
        earned: {$ref: 'json/values.schema.json#/$defs/wei'}
    Nonce:
      type: object
      required: [nonce, domain]
      properties:
        nonce: {type: string}
        domain: {type: string}
    SignIn:
      type: object
      additionalProperties: false
      required: [message, signature]
      properties:
        message: {type: string}
        signature: {type: string}
    Session:
      type: object
      required: [token, address, expiresAt]
      properties:
        token: {type: string}
        address: {$ref: 'json/values.schema.json#/$defs/address'}
        expiresAt: {type: string, format: date-time}
    Types:
      type: array
      minItems: 1
      items: {enum: [cache.invalidated, datapoint.registered, event.retracted, relay.updated, royalty.collected, royalty.paid]}
    AddressFilter: {type: [string, 'null'], pattern: '^0x[0-9a-fA-F]{40}$'}
    Confirmations:
      oneOf: [{type: integer, minimum: 0, maximum: 10000}, {const: finalized}, {type: 'null'}]
    NewSubscription:
      type: object
      additionalProperties: false
      required: [url, types]
      properties:
        url: {type: string}
        types: {$ref: '#/components/schemas/Types'}
        chainId: {type: [integer, string, 'null'], description: An id or a short name}
        contract: {$ref: '#/components/schemas/AddressFilter'}
        publisher: {$ref: '#/components/schemas/AddressFilter'}
        confirmations: {$ref: '#/components/schemas/Confirmations'}
    SubscriptionChange:
      type: object
      additionalProperties: false
      properties:
        url: {type: string}
        types: {$ref: '#/components/schemas/Types'}
        chainId: {type: [integer, string, 'null'], description: An id or a short name}
        contract: {$ref: '#/components/schemas/AddressFilter'}
        publisher: {$ref: '#/components/schemas/AddressFilter'}
        confirmations: {$ref: '#/components/schemas/Confirmations'}
        status: {enum: [active, paused]}
    Subscription:
      type: object
      required: [id, url, types, confirmations, createdAt, status]
      properties:
        id: {type: string}
        url: {type: string}
        types: {$ref: '#/components/schemas/Types'}
        chainId: {type: integer}
        contract: {$ref: 'json/values.schema.json#/$defs/address'}
        publisher: {$ref: 'json/values.schema.json#/$defs/address'}
        confirmations: {$ref: '#/components/schemas/Confirmations'}
        owner: {$ref: 'json/values.schema.json#/$defs/address'}
        createdAt: {type: string, format: date-time}
        status: {enum: [active, paused, disabled]}
        disabledReason: {type: string}
    CreatedSubscription:
      $ref: '#/components/schemas/Subscription'
      required: [secret]
      properties:
        secret: {type: string, pattern: ^whsec_}
    Subscriptions:
      type: object
      required: [next, subscriptions]
      properties:
        next: {$ref: '#/components/schemas/Cursor'}
        subscriptions: {type: array, items: {$ref: '#/components/schemas/Subscription'}}
    Deliveries:
      type: object
      required: [next, deliveries]
      properties:
        next: {$ref: '#/components/schemas/Cursor'}
        deliveries: {type: array, items: {$ref: '#/components/schemas/Delivery'}}
    Delivery:
      type: object
      required: [eventId, type, status, attempts, createdAt, answers]
      properties:
        eventId: {type: string}
        type: {type: string}
        status: {enum: [held, waiting, pending, delivered, failed, cancelled]}
        attempts: {type: integer}
        createdAt: {type: string, format: date-time}
        nextAttemptAt: {type: string, format: date-time}
        answers: {type: array, items: {$ref: '#/components/schemas/Answer'}}
    Answer:
      type: object
      required: [at, millis]
      properties:
        at: {type: string, format: date-time}
        millis: {type: integer}
        status: {type: integer}
        body: {type: string}
        error: {type: string}
    TestQueued:
      type: object
      required: [eventId]
      properties:
        eventId: {type: string}
    Rotation:
      type: object
      additionalProperties: false
      properties:
        overlapSeconds: {type: integer, minimum: 0, maximum: 604800, default: 86400}
    Rotated:
      type: object
      required: [secret, previousSecretExpiresAt]
      properties:
        secret: {type: string}
        previousSecretExpiresAt: {type: string, format: date-time}
    Replay:
      type: object
      additionalProperties: false
      required: [since]
      properties:
        since: {type: string, format: date-time}
    ReplayQueued:
      type: object
      required: [queued]
      properties:
        queued: {type: integer}
    Operation:
      type: object
      additionalProperties: false
      required: [operation, from]
      properties:
        operation:
          enum: [wttp.put, wttp.patch, wttp.delete, wttp.define, wttp.defineDefault, wttp.createRole, wttp.grantRole,
            wttp.revokeRole, esp.register, esp.collect, esp.changePublisher, site.activate, site.call]
        from: {type: string}
        nonce: {type: [integer, string]}
        site: {type: string, description: An address or a name}
        path: {type: string}
        body: {type: string, contentEncoding: base64}
        contentType: {type: string}
        contentEncoding: {type: string}
        contentLanguage: {type: string}
        publisher: {type: string}
        chunkIndex: {type: [integer, string]}
        preset: {enum: [static-website, dynamic-api, immutable]}
        cache: {enum: [none, no-cache, default, short, medium, long, permanent]}
        cacheControl: {type: string}
        immutableFlag: {type: boolean}
        cors: {enum: [none, public, restricted, api, mixed-access, private]}
        origins: {type: array, items: {type: string}}
        methods: {type: array, items: {type: string}}
        roles: {type: object, additionalProperties: {type: string}}
        redirect: {type: [object, 'null'], required: [code, location]}
        role: {type: string, description: 'A name, or 32 bytes in hex'}
        account: {type: string}
        amount: {type: [integer, string]}
        withdrawTo: {type: string}
        dataPoint: {type: string}
        release: {type: [integer, string]}
        data: {type: string, description: Calldata in hex}
        sponsored: {type: boolean}
        replaceDelegation: {type: boolean}
    ContractJson: {description: Whatever the contract takes or gives}
    Quantity: {type: string, pattern: '^0x(0|[1-9a-f][0-9a-f]*)$'}
    Plan:
      type: object
      required: [transactions, cost, waived, warnings]
      properties:
        transactions: {type: array, items: {$ref: '#/components/schemas/UnsignedTransaction'}}
        userOperations:
          description: For a sponsored write, each as EIP-712 data
          type: array
          items:
            type: object
            required: [domain, types, primaryType, message]
            properties:
              domain: {type: object}
              types: {type: object}
              primaryType: {const: PackedUserOperation}
              message: {$ref: '#/components/schemas/UserOperation'}
        authorization: {$ref: '#/components/schemas/Authorization'}
        cost:
          type: object
          required: [gas, royalties, total, most]
          additionalProperties: {$ref: 'json/values.schema.json#/$defs/wei'}
        waived: {type: array, items: {$ref: 'json/values.schema.json#/$defs/hash'}}
        warnings: {type: array, items: {type: string}}
    UnsignedTransaction:
      type: object
      required: [chainId, nonce, to, data, value, gas, maxFeePerGas, maxPriorityFeePerGas]
      properties:
        to: {$ref: 'json/values.schema.json#/$defs/address'}
        data: {type: string}
      additionalProperties: {$ref: '#/components/schemas/Quantity'}
    NewJob:
      type: object
      additionalProperties: false
      description: Either transactions, or userOperations with any authorization
      minProperties: 1
      properties:
        transactions: {type: array, minItems: 1, maxItems: 2000, items: {type: string}}
        userOperations: {type: array, minItems: 1, maxItems: 256, items: {$ref: '#/components/schemas/UserOperation'}}
        authorization: {$ref: '#/components/schemas/Authorization'}
    UserOperation:
      description: The message that prepare gave. In a job it also has its signature
      type: object
      additionalProperties: false
      required: [sender, nonce, initCode, callData, accountGasLimits, preVerificationGas, gasFees, paymasterAndData]
      properties:
        sender: {type: string}
        nonce: {type: [string, integer]}
        initCode: {type: string, description: The delegate's address}
        callData: {type: string}
        accountGasLimits: {type: string}
        preVerificationGas: {type: [string, integer]}
        gasFees: {type: string}
        paymasterAndData: {const: '0x'}
        signature: {type: string}
    Authorization:
      description: EIP-7702's. In a job it also has yParity, r and s
      type: object
      additionalProperties: false
      required: [chainId, address, nonce]
      properties:
        chainId: {type: [string, integer]}
        address: {type: string}
        nonce: {type: [string, integer]}
        yParity: {type: [string, integer]}
        v: {description: Ignored}
        r: {type: string}
        s: {type: string}
    Sponsor:
      type: object
      required: [spent, entryPoint, delegate, renewsAt, sites]
      properties:
        address: {$ref: 'json/values.schema.json#/$defs/address'}
        balance: {$ref: 'json/values.schema.json#/$defs/wei'}
        spent: {$ref: 'json/values.schema.json#/$defs/wei'}
        entryPoint: {$ref: 'json/values.schema.json#/$defs/address'}
        delegate: {$ref: 'json/values.schema.json#/$defs/address'}
        renewsAt: {type: string, format: date-time}
        job: {type: string}
        sites:
          type: array
          items:
            type: object
            required: [site, budget, spent, reserved, left]
            properties:
              site: {$ref: 'json/values.schema.json#/$defs/address'}
            additionalProperties: {$ref: 'json/values.schema.json#/$defs/wei'}
    JobSummary:
      type: object
      required: [id, status, chainId, from, createdAt, succeeded, total]
      properties:
        id: {type: string}
        status: {enum: [pending, mined, finalized, reverted, replaced, expired]}
        chainId: {type: integer}
        from: {$ref: 'json/values.schema.json#/$defs/address'}
        sponsored: {const: true}
        createdAt: {type: string, format: date-time}
        succeeded: {type: integer}
        total: {type: integer}
        error: {type: string}
    Job:
      $ref: '#/components/schemas/JobSummary'
      required: [transactions]
      properties:
        transactions: {type: array, items: {$ref: '#/components/schemas/JobTransaction'}}
    JobTransaction:
      type: object
      required: [hash, nonce, to, status, broadcast]
      properties:
        hash: {$ref: 'json/values.schema.json#/$defs/hash'}
        transactionHash: {$ref: 'json/values.schema.json#/$defs/hash'}
        nonce: {type: integer}
        to: {$ref: 'json/values.schema.json#/$defs/address'}
        status: {enum: [pending, mined, finalized, reverted, replaced, expired, skipped]}
        broadcast: {type: boolean}
        blockNumber: {type: integer}
        blockHash: {$ref: 'json/values.schema.json#/$defs/hash'}
        error: {type: string}
    Jobs:
      type: object
      required: [next, jobs]
      properties:
        next: {$ref: '#/components/schemas/Cursor'}
        jobs: {type: array, items: {$ref: '#/components/schemas/JobSummary'}}
