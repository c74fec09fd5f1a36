package org.motionqi.datasets;

import static java.lang.Double.NaN;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Numbers and missing values: read rightly, or refused where they could mean two things. */
class NumbersTest extends WithFiles {
  private Table column(String... cells) {
    StringBuilder text = new StringBuilder("id\tx");
    for (int i = 0; i < cells.length; i++) {
      text.append("\np").append(i).append('\t').append(cells[i]);
    }
    return table(text.toString());
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "n/a", "NA", "NaN", "null", ".", "#N/A", "#DIV/0!", "-", "-9999"})
  void theUsualSpellingsOfMissing(String missing) {
    assertThat(column("1.5", missing, "2").numbers("x")).containsExactly(1.5, NaN, 2);
  }

  @Test
  void noneIsACategoryAmongWordsAndMissingAmongNumbers() {
    assertThat(column("none", "mild").categories("x")).containsExactly("none", "mild");
    assertThat(column("none", "5").notes("x")).singleElement().asString().contains("'none'");
  }

  @Test
  void severalCodesMayMeanMissing() {
    Table table = column("-999", "12", "-9999", "14");
    assertThat(table.numbers("x")).containsExactly(NaN, 12, NaN, 14);
    assertThat(table.notes("x")).hasSize(2);
  }

  @Test
  void aCodeAmongValuesOfItsSizeIsAValue() {
    assertThat(column("-999", "-850", "3").numbers("x")).containsExactly(-999, -850, 3);
  }

  @Test
  void otherNinesAreLeftToTheCallerToJudge() {
    Table ages = column("21", "35", "999", "60");
    assertThat(ages.numbers("x")).containsExactly(21, 35, 999, 60);
  }

  @Test
  void spellingsOfANumber() {
    assertThat(column("+1.5E3", "−2", ".5", "1 234.5", "1'000").numbers("x"))
        .containsExactly(1500, -2, 0.5, 1234.5, 1000);
  }

  @Test
  void thousandsAreReadWhereTheColumnProvesThem() {
    assertThat(column("1,234.5", "2,000").numbers("x")).containsExactly(1234.5, 2000);
    assertThat(column("1.234.567", "2.000").numbers("x")).containsExactly(1234567, 2000);
  }

  @Test
  void threeDecimalsAreDecimalsWhereTheColumnOrTheFileShowsTheMark() {
    assertThat(column("2.296", "2.830").numbers("x")).containsExactly(2.296, 2.83);
    assertThat(column("2,296", "2,83").numbers("x")).containsExactly(2.296, 2.83);
    assertThat(table("id;x", "a;2,296").numbers("x")).containsExactly(2.296);
    assertThat(table("id\tx\ty", "a\t2,296\t0,5").numbers("x")).containsExactly(2.296);
  }

  @Test
  void whatCouldBeThousandsOrADecimalIsRefused() {
    for (List<String> cells :
        List.of(
            List.of("2,296", "3,100"),
            List.of("2,296", "2.5"),
            List.of("2.296", "2,5"),
            List.of("2,296", "2,5", "2.5"))) {
      Table table = column(cells.toArray(String[]::new));
      assertRefused(() -> table.numbers("x"), "line 2", cells.get(0), "thousands");
    }
    assertRefused(() -> table("id;x;y", "a;2.296;0,5").numbers("x"), "thousands");
  }

  @Test
  void textInARowThatIsLeftOutHidesNoDoubt() {
    assertRefused(() -> column("2,296", "lost").select(0).numbers("x"), "thousands");
    assertThat(column("-999", "4", "lost").select(0, 1).notes("x")).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"<0.05", "12 years", "45%", "0x10", "1d", "1,2,3", "2020-01-02"})
  void anythingElseIsRefusedByLine(String text) {
    assertRefused(() -> column("1", text).numbers("x"), "line 3", text, "not a number");
  }

  @Test
  void aSiteCodedAsANumberHasOneSpelling() {
    assertThat(column("2", "2.0", "02", "20").categories("x")).containsExactly("2", "2", "2", "20");
  }
}
