package org.motionqi.cli;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.ArchConfiguration;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Holds the arrows between the modules, and what no module may do. */
class ArchitectureTest {
  /** What each module uses directly. It may also use what those use. */
  private static final Map<String, List<String>> ARROWS =
      Map.ofEntries(
          Map.entry("core", List.of()),
          Map.entry("imaging", List.of("core")),
          Map.entry("datasets-manifest", List.of("core")),
          Map.entry("simulation", List.of("imaging")),
          Map.entry("annotations", List.of("simulation")),
          Map.entry("labelling", List.of("annotations", "datasets-manifest")),
          Map.entry("evaluate", List.of("datasets-manifest")),
          Map.entry("r2star", List.of("imaging", "datasets-manifest")),
          Map.entry("quiqi", List.of("imaging", "datasets-manifest")),
          Map.entry("pages", List.of("quiqi", "r2star", "evaluate", "labelling")),
          Map.entry("review", List.of("evaluate", "annotations")),
          Map.entry("model", List.of("imaging")),
          Map.entry("infer", List.of("model", "datasets-manifest")),
          Map.entry("train", List.of("infer", "evaluate", "labelling")),
          Map.entry("report", List.of("train", "pages")),
          Map.entry("cli", List.of("report", "review")));

  /** The module in the address of a class, whether that is in its jar or in its folder. */
  private static final Pattern MODULE =
      Pattern.compile(".*/(?:motionqi-([a-z0-9-]+?)-[0-9][^/]*\\.jar!|([^/]+)/target/classes)/.*");

  private static JavaClasses product;

  @BeforeAll
  static void importProduct() {
    ArchConfiguration.get().setResolveMissingDependenciesFromClassPath(false);
    product =
        new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("org.motionqi");
  }

  private static String module(JavaClass type) {
    String address = type.getBaseComponentType().getSource().orElseThrow().getUri().toString();
    return MODULE.matcher(address).replaceFirst("$1$2");
  }

  private static boolean reaches(String from, String to) {
    return from.equals(to) || ARROWS.get(from).stream().anyMatch(next -> reaches(next, to));
  }

  @Test
  void modulesUseOnlyWhatTheirArrowsReach() {
    Set<String> seen = new TreeSet<>();
    product.forEach(type -> seen.add(module(type)));
    assertThat(seen).containsExactlyInAnyOrderElementsOf(ARROWS.keySet());
    Set<String> crossings = new TreeSet<>();
    for (JavaClass type : product) {
      type.getDirectDependenciesFromSelf().stream()
          .filter(use -> use.getTargetClass().getPackageName().startsWith("org.motionqi."))
          .filter(use -> !reaches(module(type), module(use.getTargetClass())))
          .forEach(use -> crossings.add(use.getDescription()));
    }
    assertThat(crossings).isEmpty();
  }

  @Test
  void noPackageIsSplitBetweenModules() {
    assertThat(
            product.stream()
                .collect(
                    groupingBy(
                        JavaClass::getPackageName, mapping(ArchitectureTest::module, toSet()))))
        .allSatisfy((name, modules) -> assertThat(modules).as(name).hasSize(1));
  }

  @Test
  void onlyTheNetworksModulesTouchDeeplearning4j() {
    noClasses()
        .that(describe("are elsewhere", type -> !module(type).matches("model|train")))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.deeplearning4j..", "org.nd4j..", "org.datavec..")
        .check(product);
  }

  @Test
  void librariesNeitherPrintNorExit() {
    noClasses()
        .that()
        .resideOutsideOfPackage("org.motionqi.cli..")
        .should()
        .accessField(System.class, "out")
        .orShould()
        .accessField(System.class, "err")
        .orShould()
        .callMethod(System.class, "exit", int.class)
        .orShould()
        .callMethod(Runtime.class, "exit", int.class)
        .orShould()
        .callMethod(Runtime.class, "halt", int.class)
        .orShould()
        .dependOnClassesThat()
        .resideInAPackage("picocli..")
        .check(product);
    assertThat(
            product.stream()
                .filter(type -> !module(type).equals("cli"))
                .flatMap(type -> type.getMethodCallsFromSelf().stream())
                .filter(call -> call.getName().equals("printStackTrace")))
        .isEmpty();
  }

  @Test
  void nothingUsesJavaDeserialisation() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.io\\.ObjectInput(Stream)?|java\\.beans\\.XMLDecoder"
                + "|.*\\.SerializationUtils|org\\.deeplearning4j\\.util\\.ModelSerializer")
        .check(product);
  }

  @Test
  void onlyTheReviewServerUsesTheNetwork() {
    noClasses()
        .that()
        .doNotHaveFullyQualifiedName("org.motionqi.review.LoopbackServer")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.net\\.(http\\..*|.*Socket.*|.*Connection|Inet.*)|javax\\.net\\..*|java\\.rmi\\..*"
                + "|java\\.nio\\.channels\\..*(Socket|Datagram)Channel")
        .orShould()
        .callMethod(java.net.URL.class, "openConnection")
        .orShould()
        .callMethod(java.net.URL.class, "openStream")
        .check(product);
  }

  @Test
  void commandsAreNotPublicApi() {
    classes()
        .that()
        .resideInAPackage("org.motionqi.cli..")
        .and()
        .areTopLevelClasses()
        .and()
        .doNotBelongToAnyOf(Main.class)
        .should()
        .notBePublic()
        .check(product);
  }
}
