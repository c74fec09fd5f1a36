package org.motionqi.quiqi.study;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.Join;
import org.motionqi.datasets.RedcapExport;
import org.motionqi.datasets.ScoreColumns;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;
import org.motionqi.datasets.join.RowKey;
import org.motionqi.datasets.names.RowNames;
import org.motionqi.datasets.text.Words;
import org.motionqi.quiqi.design.Variable;
import org.motionqi.quiqi.study.checks.Remarks;
import org.motionqi.quiqi.study.tables.InputTable;
import org.motionqi.quiqi.study.tables.JoinedInput;
import org.motionqi.quiqi.study.tables.LostGroups;

/** The tables of a study, read and joined. */
final class StudyTables {
  final List<InputTable> inputs;
  final MapRows maps;
  final Join join;
  final List<JoinedInput> joined;
  private final StudyFiles files;

  StudyTables(StudyFiles files, AnalysisOptions options, Remarks remarks) {
    this.files = files;
    Set<Path> seen = new LinkedHashSet<>();
    List<Path> paths =
        Stream.concat(files.tables.stream(), files.data.stream())
            .filter(path -> seen.add(identity(path)))
            .toList();
    Map<Path, Table> read = Tables.readAll(paths);
    Collection<Table> tables = read.values();
    Predicate<String> anyHas =
        name -> tables.stream().anyMatch(one -> ModelColumns.hasColumn(one, name));
    List<String> indices =
        options.mdis().stream()
            .flatMap(mdi -> Variable.ofIndex(mdi, anyHas).columns().stream())
            .toList();
    List<String> missing =
        Stream.of(indices.stream(), options.formula().variables().stream(), files.filter().words())
            .flatMap(names -> names)
            .filter(anyHas.negate())
            .distinct()
            .toList();
    List<String> modelled =
        Stream.of(
                options.formula().variables().stream(),
                options.varianceGroups().stream(),
                options.repeated().stream(),
                files.filter().words())
            .flatMap(names -> names)
            .toList();
    List<String> measured =
        Stream.of(indices.stream(), options.varianceColumn().stream(), files.imageColumns.stream())
            .flatMap(names -> names)
            .toList();
    List<InputTable> given = new ArrayList<>();
    read.forEach(
        (path, table) -> {
          Table flat = files.declarations.merge(flattened(path, table, modelled, measured));
          given.addAll(InputTable.of(path, flat, missing, remarks));
        });
    if (modelled.stream().noneMatch(ScoreColumns.CONTRAST::equalsIgnoreCase)) {
      given.replaceAll(
          input ->
              indices.stream()
                  .filter(ScoreColumns::isScore)
                  .filter(input.whole()::has)
                  .findFirst()
                  .map(score -> input.orItsT1w(score, given, files.idColumns, remarks))
                  .orElse(input));
    }
    maps = new MapRows(files, given, remarks);
    inputs = maps.inputs();
    join = join(indices);
    files
        .declarations
        .columns()
        .filter(name -> !name.equals(LostGroups.VISITS))
        .forEach(join.table()::columnName);
    joined =
        IntStream.range(0, inputs.size())
            .mapToObj(
                t ->
                    JoinedInput.of(
                        join,
                        t,
                        inputs.get(t).joined(),
                        files.filter().rulesOut(inputs.get(t).joined())))
            .toList();
    if (!join.leftOut().isEmpty()) {
      new LostGroups(joined, join, files.declarations, remarks)
          .check((table, column) -> holdsGroups(table, column, options));
    }
  }

  private Table flattened(Path path, Table table, List<String> modelled, List<String> measured) {
    Set<String> ofModel = modelled.stream().map(Words::foldName).collect(Collectors.toSet());
    Set<String> ofScan =
        Stream.concat(
                measured.stream(),
                files.features.stream().flatMap(glob -> table.columnsMatching(glob).stream()))
            .map(Words::foldName)
            .collect(Collectors.toSet());
    boolean allFeatures =
        files.features.isEmpty()
            && files.data.stream().map(StudyTables::identity).anyMatch(identity(path)::equals);
    return RedcapExport.flatten(
        table,
        name -> ofModel.contains(Words.foldName(name)) || ofScan.contains(Words.foldName(name)),
        name ->
            ofScan.contains(Words.foldName(name))
                || (allFeatures && !ofModel.contains(Words.foldName(name))));
  }

  /** Whether a column holds sites or groups, by its name or by its use in the model. */
  private static boolean holdsGroups(Table table, String column, AnalysisOptions options) {
    return StudyDesign.SITE.test(column)
        || column.matches("(?i)(dx_?)?(group|diagnosis|dx|cohort)")
        || Stream.concat(options.formula().variables().stream(), options.varianceGroups().stream())
            .filter(name -> Words.foldName(name).equals(Words.foldName(column)))
            .anyMatch(
                name ->
                    options.declaresCategory(name)
                        || !table.isNumeric(column)
                        || table.levels(column).size() <= 3);
  }

  /** The rows without a partner in every table, less those that the user does not want anyway. */
  List<LeftOut> unmatched() {
    Set<String> labels = new HashSet<>();
    Set<String> people = new HashSet<>();
    for (int t = 0; t < inputs.size() && !files.filter().conditions().isEmpty(); t++) {
      Set<RowKey> wanted = new HashSet<>(joined.get(t).keys());
      Set<String> stay = wanted.stream().map(RowKey::person).collect(Collectors.toSet());
      for (RowKey key : join.keys(t).stream().filter(one -> !wanted.contains(one)).toList()) {
        labels.add(key.label());
        if (!stay.contains(key.person())) {
          people.add(RowNames.personKey(key.person()));
        }
      }
    }
    return join.leftOut().stream()
        .filter(row -> !labels.contains(row.id()) && !people.contains(RowNames.personKey(row.id())))
        .map(row -> new LeftOut(row.id(), row.reason()))
        .toList();
  }

  /** Where scores of several contrasts may be what stops the join, says how to choose. */
  private Join join(List<String> indices) {
    List<Table> tables = inputs.stream().map(InputTable::joined).toList();
    try {
      return Join.ofRepeats(tables, files.idColumns);
    } catch (MotionqiException e) {
      for (Table one : tables) {
        List<String> contrasts =
            InputTable.contrasts(one, IntStream.range(0, one.rowCount()).toArray());
        Optional<String> index = indices.stream().filter(one::has).findFirst();
        if (contrasts.size() > 1 && index.isPresent()) {
          throw new MotionqiException(
              e.kind(),
              e.getMessage()
                  + " "
                  + one.name()
                  + " holds several contrasts. "
                  + InputTable.remedy(index.get(), contrasts),
              e);
        }
      }
      throw e;
    }
  }

  private static Path identity(Path path) {
    return path.toAbsolutePath().normalize();
  }

  /** The columns of the data tables, or of all tables where only patterns were given. */
  List<String> dataColumns() {
    List<Path> data = files.data.stream().map(StudyTables::identity).toList();
    boolean all = data.isEmpty() && !files.hasRegions();
    Stream<String> given =
        IntStream.range(0, inputs.size())
            .filter(
                t -> !maps.isSubjects(t) && (all || data.contains(identity(inputs.get(t).file()))))
            .boxed()
            .flatMap(t -> join.columnsFrom(t).stream());
    return Stream.concat(given, maps.regionColumns(join)).distinct().toList();
  }

  /** A person's one row of measurements must not be counted once for each of their scans. */
  void checkMeasuredOnce(List<String> features, int[] rows) {
    if (!join.hasRepeatedParticipants()) {
      return;
    }
    Set<String> copied = features.stream().filter(join::sharesRows).collect(Collectors.toSet());
    for (int t = 0; t < inputs.size(); t++) {
      if (Stream.concat(join.columnsFrom(t).stream(), inputs.get(t).joined().columns().stream())
          .anyMatch(copied::contains)) {
        int[] source = join.sourceRows(t);
        Set<Integer> seen = new HashSet<>();
        List<String> people = join.participantIds();
        List<String> repeated =
            IntStream.of(rows)
                .filter(row -> !seen.add(source[row]))
                .mapToObj(people::get)
                .distinct()
                .toList();
        if (!repeated.isEmpty()) {
          throw MotionqiException.badData(
              inputs.get(t).file(),
              "has one row for "
                  + Remarks.some(repeated)
                  + ", but another table has duplicate rows or several scans, so the same"
                  + " measurements would count more than once. Give both tables a session_id or scan_id column, or keep the row of the scan that was measured.");
        }
      }
    }
  }
}
