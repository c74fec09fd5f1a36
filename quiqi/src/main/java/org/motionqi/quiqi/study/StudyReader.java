package org.motionqi.quiqi.study;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Groups;
import org.motionqi.core.MotionqiException;
import org.motionqi.core.Plural;
import org.motionqi.datasets.ColumnValues;
import org.motionqi.datasets.Join;
import org.motionqi.datasets.ScoreColumns;
import org.motionqi.datasets.Table;
import org.motionqi.quiqi.data.FeatureData;
import org.motionqi.quiqi.design.Covariates;
import org.motionqi.quiqi.design.Factor;
import org.motionqi.quiqi.study.checks.CopiedRows;
import org.motionqi.quiqi.study.checks.Remarks;
import org.motionqi.quiqi.study.maps.ImageFeatures;
import org.motionqi.quiqi.study.maps.MapPaths;
import org.motionqi.quiqi.study.tables.InputTable;
import org.motionqi.quiqi.study.tables.ScoreOrigins;
import org.motionqi.quiqi.study.tables.UnscoredPeople;

/** Joins the tables, settles which rows can be analysed, and then reads their data. */
final class StudyReader {
  private final StudyFiles files;
  private final AnalysisOptions options;
  private final Remarks remarks;
  private final List<LeftOut> leftOut = new ArrayList<>();
  private final Set<String> shippedScores = new HashSet<>();
  private final StudyTables tables;
  private final Join join;
  private final Table table;
  private final Roster roster;
  private final int[] wanted;
  private final ColumnValues values;
  private final ModelColumns model;

  StudyReader(StudyFiles files, AnalysisOptions options, Remarks remarks) {
    this.files = files;
    this.options = options;
    this.remarks = remarks;
    tables = new StudyTables(files, options, remarks);
    join = tables.join;
    table = join.table();
    remarks.notes.addAll(join.account());
    join.doubts().forEach(remarks::warn);
    leftOut.addAll(tables.unmatched());
    if (!leftOut.isEmpty()) {
      remarks.warn(Join.warningOfUnmatched(leftOut.stream().map(LeftOut::name).toList()));
    }
    roster = new Roster(join.rowIds());
    files
        .filter()
        .apply(table, tables.inputs.stream().map(InputTable::joined).toList(), roster, remarks);
    wanted = roster.kept();
    values = new ColumnValues(join, wanted, files.declarations, remarks::warn);
    files.filter().checkValues(table, values, files.declarations, roster);
    tables.maps.leaveOutMissing(join, roster, remarks);
    model = new ModelColumns(join, options, roster, values);
  }

  Study read() {
    if (!files.hasMaps()) {
      List<String> names =
          FeatureColumns.choose(table, tables.dataColumns(), model.names(), files, remarks);
      var features = new TableFeatures(values, names, files, roster, remarks);
      int[] rows = keptRows();
      tables.checkMeasuredOnce(names, rows);
      checkOrigins(names.stream().filter(ScoreColumns::isScore).toList(), rows);
      features.check(rows, join.rowIds(), model.numbers.values());
      return new Study(
          cohort(rows),
          List.of(features.data(rows)),
          leftOut,
          features.leftOut(),
          remarks,
          files,
          files.named(),
          tables.maps.regionSource(rows, join));
    }
    MapRows maps = tables.maps;
    int[] rows = maps.ordered(keptRows(), join);
    StudyDesign cohort = cohort(rows);
    MapPaths paths = maps.paths(rows, join);
    List<Path> inputs = new ArrayList<>(files.named());
    inputs.addAll(maps.meshes());
    paths.parts().forEach(inputs::addAll);
    List<FeatureData> data =
        ImageFeatures.read(paths, maps.meshes(), files.mapSettings(), remarks, options.threads());
    try {
      RegionSource regions =
          data.get(0).space().isEmpty() ? maps.regionSource(rows, join) : RegionSource.NONE;
      return new Study(cohort, data, leftOut, List.of(), remarks, files, inputs, regions);
    } catch (RuntimeException e) {
      data.forEach(FeatureData::close);
      throw e;
    }
  }

  private int[] keptRows() {
    List<LeftOut> incomplete = roster.leftOut();
    leftOut.addAll(incomplete);
    String examples =
        Remarks.some(
            incomplete.stream().map(row -> row.name() + " (" + row.reason() + ")").toList());
    int[] rows = roster.kept();
    if (rows.length == 0) {
      throw MotionqiException.badData(
          table.name()
              + ": no row is complete: "
              + examples
              + ". Fill in the values, or use other columns.");
    }
    if (!incomplete.isEmpty()) {
      remarks.warn(
          "Left out "
              + Plural.count(incomplete.size(), "row")
              + " with missing values: "
              + examples
              + ".");
    }
    tables.maps.checkAlike(rows, join, model.names());
    checkOrigins(model.numbers.keySet().stream().map(table::columnName).toList(), rows);
    return rows;
  }

  private void checkOrigins(List<String> columns, int[] rows) {
    List<String> indices =
        options.mdis().stream()
            .flatMap(mdi -> model.indexColumns(mdi).stream())
            .map(table::columnName)
            .toList();
    Predicate<String> modelled =
        name -> model.categories.keySet().stream().anyMatch(name::equalsIgnoreCase);
    List<String> ids = Roster.pick(join.rowIds(), rows);
    for (int t = 0; t < tables.inputs.size(); t++) {
      int[] source = join.sourceRows(t, rows);
      for (String column : columns) {
        if (join.columnsFrom(t).contains(column)) {
          var origins = new ScoreOrigins(tables.inputs.get(t), column, source, ids, remarks);
          origins.check(indices.contains(column), modelled);
          if (ScoreColumns.isShippedScore(tables.inputs.get(t).whole(), column, source)) {
            shippedScores.add(column);
          }
        }
      }
    }
  }

  private StudyDesign cohort(int[] rows) {
    Covariates covariates = model.covariates(rows);
    files.imageColumns.stream()
        .filter(table::has)
        .forEach(column -> checkImagesDiffer(column, rows));
    People people =
        People.of(
            Roster.pick(join.participantIds(), rows),
            options.repeated().orElse(null),
            model
                .familyColumn()
                .map(name -> Roster.pick(table.categories(name), rows))
                .orElse(null));
    Set<String> shipped =
        options.mdis().stream()
            .filter(
                mdi ->
                    model.indexColumns(mdi).stream()
                        .map(table::columnName)
                        .allMatch(shippedScores::contains))
            .collect(Collectors.toSet());
    // A lambda over a field would keep this reader, and all its tables, as long as the study.
    var background =
        new StudyDesign.Background(site(rows), shipped, Predicate.not(files.declarations::isAsIs));
    var cohort =
        new StudyDesign(
            people, Roster.pick(join.rowIds(), rows), covariates, options, background, remarks);
    warnOfUnscored(rows, cohort.groups().stream().map(Factor::name).toList());
    return cohort;
  }

  private void warnOfUnscored(int[] rows, List<String> groups) {
    var people = new UnscoredPeople(tables.joined, join, rows);
    for (String index :
        options.mdis().stream()
            .flatMap(mdi -> model.indexColumns(mdi).stream())
            .distinct()
            .toList()) {
      double[] scores = Objects.requireNonNull(model.numbers.get(index));
      int[] unscored = IntStream.of(wanted).filter(row -> Double.isNaN(scores[row])).toArray();
      people.describe(table.columnName(index), unscored, groups).ifPresent(remarks::warn);
    }
  }

  /** The first column of sites that has several, with one that the model uses before the rest. */
  private Optional<Factor> site(int[] rows) {
    return Stream.concat(model.names().stream(), table.columns().stream())
        .filter(StudyDesign.SITE)
        .map(
            name -> {
              List<@Nullable String> all = table.categories(name);
              return Factor.of(
                  name,
                  IntStream.of(rows)
                      .mapToObj(row -> Objects.requireNonNullElse(all.get(row), "n/a"))
                      .toList());
            })
        .filter(site -> site.levels().size() > 1 && 2 * site.levels().size() <= rows.length)
        .findFirst();
  }

  private void checkImagesDiffer(String column, int[] rows) {
    tables.checkMeasuredOnce(List.of(table.columnName(column)), rows);
    var byImage =
        Groups.by(
            IntStream.of(rows).boxed().toList(), row -> String.valueOf(table.path(row, column)));
    CopiedRows.warn(
        byImage.values().stream().filter(set -> set.size() > 1).toList(),
        "image",
        join.rowIds(),
        remarks);
  }
}
