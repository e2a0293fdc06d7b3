"""A Maven build with a module and a repository in a folder of its own, and the output of `gradle dependencies`."""


def _published(artifact, body=""):
    own = f"<groupId>test.example</groupId><artifactId>{artifact}</artifactId><version>1.0</version>"
    return {f"repo/test/example/{artifact}/1.0/{artifact}-1.0.pom": f"<project>{own}\n{body}</project>\n"}


MAVEN = {
    "pom.xml": """
        <?xml version="1.0" encoding="UTF-8"?>
        <project>
          <groupId>test.example</groupId>
          <artifactId>shop</artifactId>
          <version>${revision}</version>
          <packaging>pom</packaging>
          <licenses><license><name>MIT</name></license></licenses>
          <properties>
            <revision>9</revision>
            <unit.version>[1,2)</unit.version>
          </properties>
          <modules>
            <module>web</module>
          </modules>
          <repositories>
            <repository><id>own</id><url>file://${maven.multiModuleProjectDirectory}/repo</url></repository>
          </repositories>
          <dependencies>
            <dependency>
              <groupId>test.example</groupId>
              <artifactId>unit</artifactId>
              <version>${unit.version}</version>
              <scope>test</scope>
            </dependency>
          </dependencies>
        </project>
    """,
    "web/pom.xml": """
        <project>
          <parent><groupId>test.example</groupId><artifactId>shop</artifactId><version>${revision}</version></parent>
          <artifactId>shop-web</artifactId>
          <dependencies>
            <dependency><groupId>test.example</groupId><artifactId>web</artifactId><version>1.0</version></dependency>
          </dependencies>
        </project>
    """,
    **_published("unit"),
    **_published("core-web"),
    **_published(
        "web",
        "<dependencies><dependency><groupId>test.example</groupId><artifactId>core-web</artifactId>"
        "<version>1.0</version></dependency></dependencies>",
    ),
}

GRADLE_DEPENDENCIES = {
    "dependencies.txt": r"""
        > Task :dependencies

        ------------------------------------------------------------
        Root project 'shop'
        ------------------------------------------------------------

        annotationProcessor - Annotation processors and their dependencies for source set 'main'.
        \--- test.example:generator:3.0

        compileOnly - Compile-only dependencies for the 'main' feature. (n)
        No dependencies

        implementation - Implementation dependencies for the 'main' feature. (n)
        +--- test.example:web:1.+ (n)
        \--- project core (n)

        runtimeClasspath - Runtime classpath of source set 'main'.
        +--- test.example:web:1.+ -> 1.4
        |    +--- test.example:http:1.0 -> 2.0
        |    |    \--- test.example:bytes -> 0.9
        |    +--- test.example:pinned:{strictly 5.0} -> 5.0 (c)
        |    \--- test.example:old:1.0 -> org.example:new:1.1
        \--- project :core
             +--- test.example:http:2.0 (*)
             \--- test.example:api:1.0 -> project :api

        testRuntimeClasspath - Runtime classpath of source set 'test'.
        \--- test.example:unit:4.0
             \--- test.example:matchers:1.3

        (c) - A dependency constraint, not a dependency.
        (*) - Indicates repeated occurrences of a transitive dependency subtree.

        BUILD SUCCESSFUL in 1s
    """
}
