AWSTemplateFormatVersion: "2010-09-09"
Transform: AWS::Serverless-2016-10-31
Description: Lintel's functions, behind a function URL and an HTTP API

Parameters:
  Domain:
    Type: String
    Default: localhost
    Description: Sites are served on its subdomains. Without one of your own, they are served by path.
  Rpc:
    Type: String
    Default: ""
    NoEcho: true
    Description: CHAIN=URL, separated by commas. With none, the bundled public endpoints are used.
  Redis:
    Type: String
    Default: ""
    NoEcho: true
    Description: The URL of the pipeline's Redis. With none, pages are served uncached.
  ApiToken:
    Type: String
    Default: ""
    NoEcho: true
    Description: The operator's bearer token. With none, the routes that need it are closed.
  Subnets:
    Type: CommaDelimitedList
    Default: ""
    Description: For a Redis in a VPC. They need a route to the RPC endpoints too.
  SecurityGroups:
    Type: CommaDelimitedList
    Default: ""

Conditions:
  HasRedis:
    Fn::Not:
      - Fn::Equals: [{ Ref: Redis }, ""]
  InVpc:
    Fn::Not:
      - Fn::Equals: [{ Fn::Join: ["", { Ref: Subnets }] }, ""]

Resources:
  Functions:
    Type: AWS::Serverless::Function
    Properties:
      CodeUri: target/function.zip
      Handler: io.quarkus.amazon.lambda.runtime.QuarkusStreamHandler::handleRequest
      Runtime: java17
      MemorySize: 1024
      # An HTTP API waits for 30 s.
      Timeout: 29
      AutoPublishAlias: live
      AutoPublishAliasAllProperties: true
      # SAM publishes no version when only a parameter changes, but CloudFormation replaces a version whose description
      # does. Lambda publishes only a function that has changed, so the function carries the same description.
      Description:
        Fn::Sub: Settings ${Settings.Stamp}
      VersionDescription:
        Fn::Sub: Settings ${Settings.Stamp}
      FunctionUrlConfig:
        AuthType: NONE
      SnapStart:
        ApplyOn: PublishedVersions
      VpcConfig:
        Fn::If:
          - InVpc
          - SubnetIds: { Ref: Subnets }
            SecurityGroupIds: { Ref: SecurityGroups }
          - Ref: AWS::NoValue
      Environment:
        Variables:
          LINTEL_DOMAIN: { Ref: Domain }
          LINTEL_RPC: { Ref: Rpc }
          LINTEL_REDIS: { Fn::If: [HasRedis, { Ref: Redis }, { Ref: AWS::NoValue }] }
          LINTEL_API_TOKEN: { Ref: ApiToken }
      Events:
        EveryRequest:
          Type: HttpApi

  # Its stamp changes whenever one of these parameters does, and tells nothing about their values.
  Settings:
    Type: Custom::Stamp
    Properties:
      ServiceToken:
        Fn::GetAtt: [Stamper, Arn]
      ServiceTimeout: "120"
      Domain: { Ref: Domain }
      Rpc: { Ref: Rpc }
      Redis: { Ref: Redis }
      ApiToken: { Ref: ApiToken }
      Subnets: { Ref: Subnets }
      SecurityGroups: { Ref: SecurityGroups }

  Stamper:
    Type: AWS::Serverless::Function
    Properties:
      Runtime: python3.13
      Handler: index.handler
      Timeout: 30
      InlineCode: |
        import cfnresponse

        # The event holds secrets: never log it.
        def handler(event, context):
            cfnresponse.send(event, context, cfnresponse.SUCCESS, {"Stamp": event["RequestId"]}, "settings")

Outputs:
  FunctionUrl:
    Description: Use this one. It passes paths on as they were sent.
    Value:
      Fn::GetAtt: [FunctionsUrl, FunctionUrl]
  Url:
    Description: The HTTP API. It decodes percent-escapes in a path before Lintel sees them.
    Value:
      Fn::Sub: https://${ServerlessHttpApi}.execute-api.${AWS::Region}.${AWS::URLSuffix}/
