package org.motionqi.quiqi.study;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FeatureWarningsTest extends WithTables {
  private final Random random = new Random(1);

  private List<String> warnings(String names, IntFunction<String> row) {
    var file =
        table("t.csv", "id," + names.replace(' ', ','), 40, i -> "s" + i + "," + row.apply(i));
    return load(StudyFiles.table(file).withData(file), AnalysisOptions.design("1").withOls(true))
        .warnings();
  }

  private String near(String sizes, double scale) {
    return Arrays.stream(sizes.split(" "))
        .map(size -> "" + scale * Double.parseDouble(size) * (1 + 0.1 * random.nextGaussian()))
        .collect(Collectors.joining(","));
  }

  @ParameterizedTest
  @CsvSource({
    "lh_a_area lh_a_volume, 2000 5000, true",
    "a b, 2.5 4000, true",
    "a b c d e f, 2 2.5 3 0.2 0.25 0.3, true",
    "a b c vessel d e, 2 2.5 3 25 400 8000, true",
    "a_thickness b_thickness, 2 3, false",
    "vessel a b c d e, 25 150 500 1500 8000 55000, false"
  })
  void columnsInDifferentUnitsAreFoundByNameOrSize(String names, String sizes, boolean mixed) {
    assertThat(warnings(names, i -> near(sizes, 1)))
        .hasSize(mixed ? 1 : 0)
        .allMatch(text -> text.contains("different units"));
  }

  @Test
  void rowsInAnotherUnitAreNamed() {
    assertThat(warnings("a b", i -> near("4000 1500", i % 20 == 3 ? 0.001 : 1)))
        .singleElement()
        .asString()
        .contains("in a, b", "s3, s23");
    assertThat(warnings("lesions", i -> "" + Math.exp(2 * random.nextGaussian()))).isEmpty();
  }

  @Test
  void copiedRowsAreNamedButChanceAgreementIsNot() {
    String copy = near("2 2 2 2", 1);
    assertThat(warnings("a b c d", i -> i % 20 == 5 ? copy : near("2 2 2 2", 1)))
        .singleElement()
        .asString()
        .contains("1 row repeats", "s25 = s5");
    assertThat(warnings("a b", i -> (1 + random.nextInt(9)) + "," + (1 + random.nextInt(9))))
        .isEmpty();
    assertThat(warnings("a b c d", i -> i < 2 ? "0,0,0,0" : near("2 2 2 2", i))).isEmpty();
  }
}
