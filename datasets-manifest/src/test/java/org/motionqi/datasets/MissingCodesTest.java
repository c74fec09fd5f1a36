package org.motionqi.datasets;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.motionqi.datasets.MissingCodes.Role;
import org.motionqi.datasets.text.Numerals;

class MissingCodesTest {
  private final Random random = new Random(1);

  /** 120 people's values of a kind, with others put in for the first few. */
  private MissingCodes find(String kind, String others, Role role) {
    NavigableMap<Double, Integer> people = new TreeMap<>();
    String[] given = others.isEmpty() ? new String[0] : others.split(" ", -1);
    for (int k = 0; k < 120; k++) {
      people.merge(
          k < given.length ? Double.parseDouble(given[k]) : draw(kind) + 0.0, 1, Integer::sum);
    }
    return MissingCodes.find(people, 120, role);
  }

  private double draw(String kind) {
    double z = random.nextGaussian();
    return switch (kind) {
      case "age" -> Math.rint(450 + 350 * random.nextDouble()) / 10;
      case "old" -> Math.rint(73 + 7 * z);
      case "iq" -> Math.rint(100 + 15 * z);
      case "z" -> Math.rint(100 * z) / 100;
      case "floor" -> Math.max(-2, Math.rint(100 * z) / 100);
      case "change" -> Math.rint(2 + 3 * z);
      case "gain" -> Math.rint(5 + 3 * z);
      case "count" -> random.nextInt(3) > 0 ? 0 : Math.floor(Math.exp(1 + z));
      case "rare" -> random.nextInt(5) > 0 ? 0 : 1 + Math.floor(-2 * Math.log(random.nextDouble()));
      case "mmse" -> Math.max(0, 30 - Math.floor(-3 * Math.log(random.nextDouble())));
      case "percentile" -> Math.min(99, Math.rint(75 + 20 * z));
      case "timed" -> random.nextInt(15) == 0 ? 300 : Math.rint(75 * Math.exp(0.25 * z));
      case "dose" -> random.nextBoolean() ? 0 : 50 * (4 + random.nextInt(10));
      case "hands" -> random.nextInt(10) == 0 ? -100 : 100 - 10 * random.nextInt(4);
      case "euler" -> -2 * Math.floor(10 * Math.exp(z));
      case "thickness" -> Math.rint(2500 + 150 * z) / 1000;
      default -> {
        String[] levels = kind.split(" ", -1);
        yield Double.parseDouble(levels[random.nextInt(levels.length)]);
      }
    };
  }

  private static String text(Set<Double> codes) {
    return codes.stream().map(Numerals::format).collect(Collectors.joining(" "));
  }

  @ParameterizedTest
  @CsvSource({
    "1 2 3 4 5 6 7 8 9 10, 777 777 999 999 999, 777 999, ''",
    "iq, 999, 999, ''",
    "hands, -9999 -9999, -9999, ''",
    "z, 999 -99 -99, -99 999, ''",
    "1 2 3 4 5, 88 88 99 99, 88 99, ''",
    "age, 99 99, '', 99",
    "1 2 3 4 5, 7 7 7 9 9 9, '', 7 9",
    "1 2, 9, '', 9",
    "1 2 3 4 5, -1 -1 -1 -3 -3, '', -3 -1",
    "0 1 2 3 4 5 6 7, -1 -1 -1 -1 -1 -3 -3 -3 -3, '', -3 -1",
    "0 1 2 3 4 5 6 7, -1 -1 -1 -1 -1 -1, '', -1",
    "1 2 3 4 5, -818 -818 -121, '', -818 -121",
    "age, -4, '', -4",
    "z, -9 -9, '', -9",
    "1 2 3 4 5, 255 255, '', 255",
    "iq, 0 0 0, '', 0"
  })
  void codesAreCertainOrDoubted(String kind, String codes, String certain, String doubtful) {
    MissingCodes found = find(kind, codes, Role.COVARIATE);
    assertThat(text(found.certain())).isEqualTo(certain);
    assertThat(text(found.doubtful())).isEqualTo(doubtful);
  }

  @ParameterizedTest
  @CsvSource({
    "age, 3.1 104.2",
    "old, ''",
    "iq, 41 172",
    "z, 12.5 -8",
    "floor, ''",
    "change, ''",
    "gain, ''",
    "change, -60",
    "count, 95",
    "count, ''",
    "rare, ''",
    "mmse, 0",
    "percentile, ''",
    "timed, ''",
    "dose, ''",
    "hands, ''",
    "euler, ''",
    "-1 1, ''",
    "-1 0 1, ''",
    "-2 -1 1 2, ''",
    "-3 -1 1 3, ''",
    "-3 -2 -1 0 1 2 3, ''",
    "1 3 5 7 9, ''",
    "1 2 3 4 5 6 7 8 9, ''",
    "0 3 6 9, ''",
    "0 1 7, ''",
    "1.5 3 7, ''",
    "0 1 10 100, ''",
    "0 6 12 24 96, ''"
  })
  void ordinaryColumnsPass(String kind, String outliers) {
    int stops = 0;
    for (int study = 0; study < 200; study++) {
      MissingCodes found = find(kind, outliers, Role.COVARIATE);
      assertThat(found.certain()).isEmpty();
      stops += found.doubtful().isEmpty() ? 0 : 1;
    }
    assertThat(stops).isLessThanOrEqualTo(4);
  }

  @Test
  void sitesAndFeaturesNeedMoreEvidence() {
    assertThat(find("1 2 3 4 5", "9 9 9 9", Role.CATEGORY).doubtful()).isEmpty();
    assertThat(find("2 5 11 18", "99 99 99", Role.CATEGORY).doubtful()).isEmpty();
    assertThat(find("1 2 3", "99 99", Role.CATEGORY).doubtful()).containsExactly(99.0);
    assertThat(find("age", "99 99", Role.FEATURE).doubtful()).isEmpty();
    assertThat(find("thickness", "-1 -1", Role.FEATURE).doubtful()).containsExactly(-1.0);
    assertThat(find("thickness", "999", Role.FEATURE).certain()).containsExactly(999.0);
  }
}
