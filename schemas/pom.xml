<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.lintel</groupId>
    <artifactId>lintel</artifactId>
    <version>0.1.0</version>
    <relativePath>../pom.xml</relativePath>
  </parent>

  <artifactId>lintel-schemas</artifactId>
  <description>What crosses a process boundary: event records and their schemas</description>

  <dependencies>
    <dependency>
      <groupId>dev.lintel</groupId>
      <artifactId>lintel-protocols</artifactId>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>.</directory>
        <targetPath>dev/lintel/schemas</targetPath>
        <includes>
          <include>openapi.yaml</include>
          <include>json/*.json</include>
        </includes>
      </resource>
    </resources>
  </build>
</project>
