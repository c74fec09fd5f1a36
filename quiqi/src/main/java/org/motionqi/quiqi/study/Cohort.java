package org.motionqi.quiqi.study;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.motionqi.core.MotionqiException;
import org.motionqi.quiqi.design.Contrast;
import org.motionqi.quiqi.design.Covariates;
import org.motionqi.quiqi.design.Design;
import org.motionqi.quiqi.noise.MotionIndices;

/** The part of a study that needs no data. It is checked first, since images are slow to read. */
final class Cohort {
  private static final String RECIPROCAL = "1/";

  final People people;
  final List<String> scanIds;
  final Covariates covariates;
  final AnalysisOptions options;
  final Design design;
  final List<Contrast> contrasts;
  final MotionIndices indices;

  Cohort(
      People people,
      List<String> scanIds,
      Covariates given,
      AnalysisOptions options,
      Remarks remarks) {
    this.people = people;
    this.scanIds = List.copyOf(scanIds);
    this.options = options;
    Covariates declared = given;
    for (String name : options.formula().variables()) {
      if (options.declaresCategory(name)) {
        declared = declared.withCategories(name, declared.categories(name));
      }
    }
    covariates = declared;
    design = Design.of(options.formula(), covariates);
    contrasts = options.contrasts().stream().map(text -> Contrast.parse(text, design)).toList();
    Set<String> names = new HashSet<>();
    for (Contrast contrast : contrasts) {
      if (!names.add(contrast.name().toLowerCase(Locale.ROOT))) {
        throw MotionqiException.usage(
            "Two contrasts are called '" + contrast.name() + "'. Give each its own name.");
      }
    }
    MotionIndices found = MotionIndices.none(scanIds.size());
    for (String mdi : options.mdis()) {
      found = found.and(mdi, index(mdi, covariates, scanIds));
    }
    String groups = options.varianceGroups().orElse(null);
    indices = groups == null ? found : found.groupedBy(groups, covariates.categories(groups));
    options.varianceColumn().ifPresent(this::checkVariance);
    people.check(remarks);
    options.formula().variables().forEach(name -> warnOfCodes(name, remarks));
  }

  /** The column behind an index, which may be written {@code 1/column}. */
  static String columnOf(String mdi) {
    return mdi.startsWith(RECIPROCAL) ? mdi.substring(RECIPROCAL.length()).strip() : mdi;
  }

  private static double[] index(String mdi, Covariates covariates, List<String> ids) {
    double[] values = covariates.numbers(columnOf(mdi));
    List<String> negative =
        IntStream.range(0, values.length).filter(i -> values[i] < 0).mapToObj(ids::get).toList();
    if (!negative.isEmpty()) {
      throw MotionqiException.badData(
          "The MDI '"
              + mdi
              + "' is negative for "
              + Remarks.some(negative)
              + ". Give it on its"
              + " original scale, not centred or logged, and write n/a where it is missing.");
    }
    if (!mdi.startsWith(RECIPROCAL)) {
      return values;
    }
    List<String> zero =
        IntStream.range(0, values.length).filter(i -> values[i] == 0).mapToObj(ids::get).toList();
    if (!zero.isEmpty()) {
      throw MotionqiException.badData(
          "The MDI '" + mdi + "' divides by zero for " + Remarks.some(zero) + ". Write n/a there.");
    }
    return Arrays.stream(values).map(value -> 1 / value).toArray();
  }

  private void checkVariance(String column) {
    double[] values = covariates.numbers(column);
    List<String> bad =
        IntStream.range(0, values.length)
            .filter(i -> values[i] <= 0)
            .mapToObj(scanIds::get)
            .toList();
    if (!bad.isEmpty()) {
      throw MotionqiException.badData(
          "The variance '"
              + column
              + "' is zero or negative for "
              + Remarks.some(bad)
              + ". Give positive values, or n/a to leave a scan out.");
    }
  }

  /** A numeric column of a few whole numbers may be codes, for which a slope means nothing. */
  private void warnOfCodes(String name, Remarks remarks) {
    if (covariates.isCategorical(name)) {
      return;
    }
    double[] distinct = Arrays.stream(covariates.numbers(name)).distinct().limit(201).toArray();
    boolean suggestive =
        name.matches(
            "(?i).*(site|scanner|cent(er|re)|group|cohort|batch|diagnos|dx|race|ethnic).*");
    if (distinct.length > 2
        && distinct.length <= Math.min(suggestive ? 200 : 5, scanIds.size() / 3)
        && Arrays.stream(distinct).allMatch(value -> value == Math.rint(value))) {
      remarks.warn(
          "'"
              + name
              + "' holds "
              + distinct.length
              + " different whole numbers, and is modelled as"
              + " a straight line. If they are codes, write C("
              + name
              + ") in the design.");
    }
  }
}
