<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.motionqi</groupId>
    <artifactId>motionqi-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>motionqi-cli</artifactId>
  <description>The motionqi command</description>
  <dependencies>
    <dependency>
      <groupId>org.motionqi</groupId>
      <artifactId>motionqi-report</artifactId>
      <!-- Deeplearning4j and DataVec declare these for features that no command uses. -->
      <exclusions>
        <exclusion><groupId>it.unimi.dsi</groupId><artifactId>fastutil</artifactId></exclusion>
        <exclusion><groupId>com.clearspring.analytics</groupId><artifactId>stream</artifactId></exclusion>
        <exclusion><groupId>com.tdunning</groupId><artifactId>t-digest</artifactId></exclusion>
        <exclusion><groupId>joda-time</groupId><artifactId>joda-time</artifactId></exclusion>
        <exclusion><groupId>net.sf.opencsv</groupId><artifactId>opencsv</artifactId></exclusion>
        <exclusion><groupId>org.threeten</groupId><artifactId>threetenbp</artifactId></exclusion>
        <exclusion><groupId>com.google.code.gson</groupId><artifactId>gson</artifactId></exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.motionqi</groupId>
      <artifactId>motionqi-review</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
    </dependency>
    <dependency>
      <groupId>me.tongfei</groupId>
      <artifactId>progressbar</artifactId>
      <version>0.10.1</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <version>2.0.17</version>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.4.1</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
