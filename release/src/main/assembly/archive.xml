<?xml version="1.0" encoding="UTF-8"?>
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
  xsi:schemaLocation="http://maven.apache.org/ASSEMBLY/2.2.0 https://maven.apache.org/xsd/assembly-2.2.0.xsd">
  <id>archive</id>
  <formats>
    <format>tar.gz</format>
  </formats>

  <files>
    <file>
      <source>src/main/bin/sluice</source>
      <outputDirectory>bin</outputDirectory>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>src/main/bin/jvm.sh</source>
      <outputDirectory>bin</outputDirectory>
    </file>
    <file>
      <source>../flink/target/sluice-flink-job.jar</source>
      <outputDirectory>flink</outputDirectory>
    </file>
  </files>

  <fileSets>
    <fileSet>
      <directory>..</directory>
      <outputDirectory>.</outputDirectory>
      <includes>
        <include>README.md</include>
        <include>docs/**</include>
        <include>examples/README.md</include>
        <include>examples/pom.xml</include>
        <include>examples/src/**</include>
      </includes>
    </fileSet>
    <fileSet>
      <directory>../api/target</directory>
      <outputDirectory>clients</outputDirectory>
      <includes>
        <include>sluice-api-${project.version}*.jar</include>
      </includes>
    </fileSet>
    <fileSet>
      <directory>../jdbc-driver/target</directory>
      <outputDirectory>clients</outputDirectory>
      <includes>
        <include>sluice-jdbc-${project.version}*.jar</include>
      </includes>
    </fileSet>
  </fileSets>

  <dependencySets>
    <dependencySet>
      <outputDirectory>lib</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
    </dependencySet>
    <!-- On other systems, RocksDB copies its library from its jar to the temp folder. -->
    <dependencySet>
      <outputDirectory>native</outputDirectory>
      <useProjectArtifact>false</useProjectArtifact>
      <includes>
        <include>org.rocksdb:rocksdbjni</include>
      </includes>
      <unpack>true</unpack>
      <unpackOptions>
        <includes>
          <include>librocksdbjni-linux64.so</include>
          <include>librocksdbjni-linux-aarch64.so</include>
        </includes>
      </unpackOptions>
    </dependencySet>
  </dependencySets>
</assembly>
