package org.motionqi.quiqi.study.tables;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Groups;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.Declarations;
import org.motionqi.datasets.Join;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.join.Identifiers;
import org.motionqi.datasets.join.RowKey;
import org.motionqi.datasets.text.CellText;
import org.motionqi.datasets.text.Words;
import org.motionqi.quiqi.study.checks.Remarks;

/**
 * Finds a visit, site or group of which no row was joined. If another table has rows left over that
 * could be the same ones, they are probably spelled differently there, and that is an error.
 * Otherwise the other table simply lacks them, as it lacks a visit without a scan.
 */
public final class LostGroups {
  /** Stands for the visits, however a table names them. */
  public static final String VISITS = "session_id";

  private static final int FEWEST = 3;

  /** Where most people are missing anyway, a small group may go by chance. */
  private static final double CHANCE = 0.01;

  private final List<JoinedInput> inputs;
  private final Join join;
  private final Declarations declared;
  private final Remarks remarks;

  /** The people whose loss the user has accepted. */
  private final Set<String> settled = new HashSet<>();

  public LostGroups(List<JoinedInput> inputs, Join join, Declarations declared, Remarks remarks) {
    this.inputs = inputs;
    this.join = join;
    this.declared = declared;
    this.remarks = remarks;
  }

  /** Checks the visits, the columns that hold groups, and the prefixes of the identifiers. */
  public void check(BiPredicate<Table, String> holdsGroups) {
    inputs.forEach(this::checkVisits);
    List<JoinedInput> losing =
        inputs.stream().filter(input -> !input.lostPeople().isEmpty()).toList();
    for (JoinedInput input : losing) {
      for (String column : declared.asIs().stream().filter(input.table()::has).toList()) {
        input.byColumn(column).values().stream()
            .filter(rows -> rows.stream().noneMatch(input::isMatched))
            .forEach(rows -> settled.addAll(JoinedInput.people(rows)));
      }
    }
    for (JoinedInput input : losing) {
      input.table().columns().stream()
          .filter(column -> holdsGroups.test(input.table(), column))
          .forEach(
              column -> checkPeople(input, column, input.byColumn(column), /* byPrefix= */ false));
    }
    for (JoinedInput input : losing) {
      checkPeople(
          input,
          "participant_id",
          Groups.by(input.keys(), key -> key.person().replaceAll("\\d+", "#")),
          /* byPrefix= */ true);
    }
  }

  private void checkVisits(JoinedInput input) {
    List<String> lost = new ArrayList<>();
    for (JoinedInput other : inputs) {
      Map<String, List<RowKey>> theirs = visitsOnlyIn(other, input);
      visitsOnlyIn(input, other)
          .forEach(
              (visit, rows) -> {
                lost.add(visit);
                for (List<RowKey> others : theirs.values()) {
                  Set<String> people = JoinedInput.people(rows);
                  int shared =
                      people.size() - Identifiers.absent(people, JoinedInput.people(others)).size();
                  if (2 * shared > Math.min(rows.size(), others.size())
                      && !declared.isAsIs(VISITS)) {
                    throw MotionqiException.badData(
                        input.table().name()
                            + ": none of the "
                            + rows.size()
                            + " rows of the visit '"
                            + visit
                            + "' (such as "
                            + rows.get(0).label()
                            + ") is in "
                            + other.table().name()
                            + ", which has "
                            + others.size()
                            + " rows of another visit left over (such as "
                            + others.get(0).label()
                            + "). If these are one visit, give it the same name in both tables. If not, add --as-is "
                            + VISITS
                            + ".");
                  }
                }
              });
    }
    if (!lost.isEmpty()) {
      remarks.warn(
          input.table().name()
              + ": the visit "
              + Words.some(lost.stream().distinct().toList(), 6)
              + " is not in every table, so none of its rows is analysed.");
    }
  }

  private Map<String, List<RowKey>> visitsOnlyIn(JoinedInput input, JoinedInput other) {
    Map<String, List<RowKey>> visits = Groups.by(input.keys(), LostGroups::visit);
    Set<String> theirs = Groups.by(allKeys(other), LostGroups::visit).keySet();
    visits
        .entrySet()
        .removeIf(
            visit ->
                theirs.isEmpty()
                    || theirs.contains(visit.getKey())
                    || visit.getValue().size() < FEWEST
                    || visit.getValue().stream().anyMatch(input::isMatched));
    return visits;
  }

  private static @Nullable String visit(RowKey key) {
    return key.entities().get("ses");
  }

  private void checkPeople(
      JoinedInput input, String column, Map<String, List<RowKey>> levels, boolean byPrefix) {
    Set<String> lost = input.lostPeople();
    int all = JoinedInput.people(input.keys()).size();
    List<String> absent = new ArrayList<>();
    levels.forEach(
        (level, rows) -> {
          Set<String> people = JoinedInput.people(rows);
          int size = people.size();
          // A few pilots or phantoms are no group.
          if (size < (byPrefix ? Math.max(5, all / 10) : FEWEST)
              || size == all
              || !lost.containsAll(people)
              || Math.pow((lost.size() - size) / (double) (all - size), size) > CHANCE) {
            return;
          }
          for (JoinedInput other : inputs) {
            Set<String> strangers =
                Identifiers.absent(other.lostPeople(), JoinedInput.people(allKeys(input)));
            strangers.removeAll(settled);
            if (2 * strangers.size() >= size
                && !declared.isAsIs(column)
                && 2 * Identifiers.absent(people, JoinedInput.people(allKeys(other))).size() > size
                && !settled.containsAll(people)) {
              throw MotionqiException.badData(
                  input.table().name()
                      + ": none of the "
                      + size
                      + " people "
                      + (byPrefix
                          ? "named like " + CellText.quoted(level)
                          : "whose " + column + " is " + CellText.quoted(level))
                      + " ("
                      + Words.some(people, 2)
                      + ") is in "
                      + other.table().name()
                      + ", which has "
                      + strangers.size()
                      + " people left over ("
                      + Words.some(strangers, 2)
                      + "). If they are the same people, spell their identifiers alike. If not, add "
                      + Remarks.typed("--as-is", column)
                      + ".");
            }
          }
          absent.add(level);
        });
    if (!absent.isEmpty() && !byPrefix) {
      remarks.warn(
          input.table().name()
              + ": none of the people whose "
              + column
              + " is "
              + Words.some(absent, 6)
              + " is in every table, so they are not analysed.");
    }
  }

  private List<RowKey> allKeys(JoinedInput input) {
    return join.keys(inputs.indexOf(input));
  }
}
