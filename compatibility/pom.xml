<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- Not one of the parent's modules: it takes the formatter and linters from there, and the starter from a
       repository. .ci/compatibility builds and runs it once for each Boot version. -->
  <parent>
    <groupId>io.relaxedpools</groupId>
    <artifactId>relaxed-pools-parent</artifactId>
    <version>0.3.0</version>
  </parent>

  <groupId>com.example</groupId>
  <artifactId>outside</artifactId>
  <name>Relaxed Pools compatibility check</name>

  <properties>
    <spring-boot.version>4.2.0</spring-boot.version>
    <!-- Or autoconfigure, which comes without Actuator, Prometheus and JNA. -->
    <relaxed.module>starter</relaxed.module>
  </properties>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-dependencies</artifactId>
        <version>${spring-boot.version}</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <dependencies>
    <!-- In Boot's version, as in a user's application, and not in that of our parent. -->
    <dependency>
      <groupId>org.jspecify</groupId>
      <artifactId>jspecify</artifactId>
    </dependency>
    <dependency>
      <groupId>io.relaxedpools</groupId>
      <artifactId>relaxed-pools-spring-boot-${relaxed.module}</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.springframework.boot</groupId>
      <artifactId>spring-boot-starter-web</artifactId>
    </dependency>
  </dependencies>

  <build>
    <directory>target/${spring-boot.version}-${relaxed.module}</directory>
    <finalName>outside</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-enforcer-plugin</artifactId>
        <version>3.7.0</version>
        <executions>
          <execution>
            <goals>
              <goal>enforce</goal>
            </goals>
            <configuration>
              <rules>
                <dependencyConvergence/>
              </rules>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.springframework.boot</groupId>
        <artifactId>spring-boot-maven-plugin</artifactId>
        <version>${spring-boot.version}</version>
        <executions>
          <execution>
            <goals>
              <goal>process-aot</goal>
              <goal>repackage</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
