<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.lintel</groupId>
    <artifactId>lintel</artifactId>
    <version>0.1.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>lintel-store</artifactId>
  <description>Everything kept in Redis: the one place that knows a key or a script</description>

  <dependencies>
    <dependency>
      <groupId>dev.lintel</groupId>
      <artifactId>lintel-protocols</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.lintel</groupId>
      <artifactId>lintel-schemas</artifactId>
    </dependency>
    <dependency>
      <groupId>io.vertx</groupId>
      <artifactId>vertx-redis-client</artifactId>
    </dependency>
    <dependency>
      <groupId>com.github.codemonstur</groupId>
      <artifactId>embedded-redis</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
