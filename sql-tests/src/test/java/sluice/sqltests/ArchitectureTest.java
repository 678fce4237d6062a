package sluice.sqltests;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.GeneralCodingRules;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** The rules that keep the modules apart. */
class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .withImportOption(location -> !location.contains("/generated/"))
          .withImportOption(location -> !location.contains("/sluice/sqltests/"))
          .importPackages("sluice");

  @Test
  void modulesDependOnlyDownwards() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .layer("api")
        .definedBy("sluice.api..")
        .layer("jdbc-driver")
        .definedBy("sluice.jdbc..")
        .layer("values")
        .definedBy("sluice.values..")
        .layer("flink-protocol")
        .definedBy("sluice.job..")
        .layer("engine")
        .definedBy("sluice.engine..")
        .layer("parser")
        .definedBy("sluice.parser..")
        .layer("planner")
        .definedBy("sluice.planner..")
        .layer("storage")
        .definedBy("sluice.storage..")
        .layer("connectors")
        .definedBy("sluice.connectors..")
        .layer("loader")
        .definedBy("sluice.loader..")
        .layer("database")
        .definedBy("sluice.database..")
        .layer("server")
        .definedBy("sluice.server..")
        .whereLayer("api")
        .mayNotAccessAnyLayer()
        .whereLayer("jdbc-driver")
        .mayOnlyAccessLayers("api")
        .whereLayer("jdbc-driver")
        .mayNotBeAccessedByAnyLayer()
        .whereLayer("values")
        .mayNotAccessAnyLayer()
        .whereLayer("engine")
        .mayOnlyBeAccessedByLayers("planner", "flink-protocol", "database", "server")
        .whereLayer("flink-protocol")
        .mayOnlyBeAccessedByLayers("database")
        .whereLayer("parser")
        .mayOnlyBeAccessedByLayers("planner")
        .whereLayer("planner")
        .mayOnlyBeAccessedByLayers("database")
        .whereLayer("storage")
        .mayOnlyBeAccessedByLayers("database")
        .whereLayer("loader")
        .mayOnlyBeAccessedByLayers("server")
        .whereLayer("connectors")
        .mayOnlyBeAccessedByLayers("loader", "flink-protocol", "database", "server")
        .whereLayer("database")
        .mayOnlyBeAccessedByLayers("server")
        .whereLayer("server")
        .mayNotBeAccessedByAnyLayer()
        .check(PRODUCT);
  }

  @Test
  void packagesFormNoCycles() {
    slices().matching("sluice.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void eachLibraryStaysInItsModule() {
    confine("org.apache.calcite..", "sluice.parser..", "sluice.planner..");
    confine("org.apache.flink..", "sluice.flink..");
    confine("org.rocksdb..", "sluice.storage..");
    confine("org.apache.kafka..", "sluice.connectors.kafka..");
    // A job on Flink is tied to Kafka: it reads topics, and its results come back on one.
    confine(
        "sluice.connectors.kafka..",
        "sluice.connectors.kafka..",
        "sluice.database.cluster..",
        "sluice.job..",
        "sluice.flink..");
    confine("io.netty..", "sluice.server.wire..", "sluice.server.http..");
    confine("io.micrometer..", "sluice.server.http..");
    confine("org.codehaus.janino..", "sluice.values.compile..");
    confine("com.ongres..", "sluice.database.access..");
    confine("picocli..", "sluice.server.cli..");
  }

  @Test
  void theTwoExecutorsDoNotSeeEachOther() {
    slices()
        .matching("sluice.engine.(plain|continuous)..")
        .should()
        .notDependOnEachOther()
        .check(PRODUCT);
  }

  @Test
  void theApiNeedsOnlyTheJdk() {
    noClasses()
        .that()
        .resideInAPackage("sluice.api..")
        .should()
        .dependOnClassesThat()
        .resideOutsideOfPackages("sluice.api..", "java..", "org.jspecify..")
        .check(PRODUCT);
  }

  @Test
  void packagesAreNamedForWhatTheyDo() {
    noClasses()
        .should()
        .resideInAnyPackage("..util..", "..utils..", "..common..", "..impl..")
        .check(PRODUCT);
  }

  @Test
  void everyPackageIsDescribedAndNullMarked() {
    List<String> bare =
        PRODUCT.stream()
            .map(JavaClass::getPackage)
            .filter(each -> !each.isAnnotatedWith(NullMarked.class))
            .map(each -> each.getName())
            .distinct()
            .toList();
    assertEquals(List.of(), bare);
  }

  @Test
  void thereAreNoGlobalVariables() {
    fields()
        .that()
        .areStatic()
        .and()
        .doNotHaveModifier(JavaModifier.SYNTHETIC)
        .should()
        .beFinal()
        .check(PRODUCT);
  }

  @Test
  void theClockIsInjected() {
    noClasses()
        .should()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Instant.class, "now")
        .orShould()
        .callMethod(LocalDate.class, "now")
        .orShould()
        .callMethod(LocalDateTime.class, "now")
        .orShould()
        .callMethod(ZoneId.class, "systemDefault")
        .check(PRODUCT);
  }

  @Test
  void nothingIsStoredByJavaSerialization() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(ObjectInputStream.class, ObjectOutputStream.class)
        .check(PRODUCT);
  }

  @Test
  void onlyTheCommandLinePrints() {
    noClasses()
        .that()
        .resideOutsideOfPackage("sluice.server.cli..")
        .should(GeneralCodingRules.ACCESS_STANDARD_STREAMS)
        .check(PRODUCT);
  }

  private static void confine(String library, String... users) {
    noClasses()
        .that()
        .resideOutsideOfPackages(users)
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library)
        .check(PRODUCT);
  }
}
