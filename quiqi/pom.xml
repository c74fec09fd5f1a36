<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.motionqi</groupId>
    <artifactId>motionqi-parent</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>motionqi-quiqi</artifactId>
  <description>Design, REML, WLS, inference and diagnostics</description>
  <dependencies>
    <dependency>
      <groupId>org.motionqi</groupId>
      <artifactId>motionqi-imaging</artifactId>
    </dependency>
    <dependency>
      <groupId>org.motionqi</groupId>
      <artifactId>motionqi-datasets-manifest</artifactId>
    </dependency>
    <!-- Not used here: this artifact has brought it since 0.1.0. -->
    <dependency>
      <groupId>org.motionqi</groupId>
      <artifactId>motionqi-r2star</artifactId>
    </dependency>
    <dependency>
      <groupId>org.ejml</groupId>
      <artifactId>ejml-ddense</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-statistics-distribution</artifactId>
      <version>1.2</version>
    </dependency>
    <dependency>
      <groupId>org.bytedeco</groupId>
      <artifactId>openblas</artifactId>
      <version>0.3.19-1.5.7</version>
    </dependency>
    <dependency>
      <groupId>org.bytedeco</groupId>
      <artifactId>openblas</artifactId>
      <version>0.3.19-1.5.7</version>
      <classifier>${native.platform}</classifier>
    </dependency>
    <dependency>
      <groupId>org.bytedeco</groupId>
      <artifactId>javacpp</artifactId>
      <version>1.5.7</version>
      <classifier>${native.platform}</classifier>
    </dependency>
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
    </dependency>
  </dependencies>
</project>
