package org.motionqi.quiqi.inference;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.ejml.data.DGrowArray;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.SingularOps_DDRM;
import org.motionqi.quiqi.design.Factor;
import org.motionqi.quiqi.design.Orthonormal;
import org.motionqi.quiqi.glm.Persons;

/**
 * A contrast seen as one effect in each level of a category, such as each site's mean or slope, and
 * a few effects that all levels share, such as that of an age which differs by site. Levels share
 * no people, so the sandwich of these effects is as good as diagonal: (P5) of {@code
 * docs/methods/resampling.md}.
 *
 * @param members the people of each level
 * @param levels each level's unit direction over the scans, which is 0 outside the level
 * @param shared further orthonormal directions over the scans
 * @param untested K: the orthonormal combinations of both kinds that the contrast does not test
 */
record Strata(int[][] members, double[][] levels, double[][] shared, double[][] untested) {
  /** A shared direction is kept if it holds this much of some tested one. */
  private static final double LEAST_SHARE = 0.1;

  /** Those of some orthonormal directions, if the levels of a category hold most of them. */
  static Optional<Strata> find(double[][] tested, List<Factor> factors, Persons persons) {
    return factors.stream()
        .filter(f -> f.levels().size() == tested.length || f.levels().size() == tested.length + 1)
        .map(factor -> members(factor, persons))
        .filter(members -> Arrays.stream(members).allMatch(people -> people.length > 1))
        .map(members -> of(tested, members, persons))
        .filter(strata -> 2 * strata.shared().length <= tested.length + 1)
        .findFirst();
  }

  /** (P6): η of the diagonal sandwich. */
  double wishartDf(Persons persons) {
    double[][] both = joined(levels, shared);
    double scatter = 0;
    for (int k = 0; k < both.length; k++) {
      double[] shares = persons.sums(Arrays.stream(both[k]).map(u -> u * u).toArray());
      double df = Math.max(1, 1 / Orthonormal.dot(shares, shares) - 1);
      double tested = 1;
      for (double[] column : untested) {
        tested -= column[k] * column[k];
      }
      scatter += 2 * tested * tested / df;
    }
    int rank = both.length - untested.length;
    return rank * (rank + 1) / scatter;
  }

  /** A person belongs to the level of their first scan. */
  private static int[][] members(Factor factor, Persons persons) {
    return IntStream.range(0, factor.levels().size())
        .mapToObj(
            level ->
                IntStream.range(0, persons.count())
                    .filter(person -> factor.levelOfScan()[persons.scans(person)[0]] == level)
                    .toArray())
        .toArray(int[][]::new);
  }

  private static Strata of(double[][] tested, int[][] members, Persons persons) {
    double[][] levels =
        Arrays.stream(members)
            .map(people -> IntStream.of(people).flatMap(p -> IntStream.of(persons.scans(p))))
            .map(scans -> chiefDirection(tested, scans.toArray()))
            .toArray(double[][]::new);
    double[][] rest = Arrays.stream(tested).map(double[]::clone).toArray(double[][]::new);
    for (double[] column : rest) {
      Arrays.stream(levels)
          .forEach(
              level -> Orthonormal.addMultiple(column, -Orthonormal.dot(level, column), level));
    }
    double[][] shared = principal(rest, LEAST_SHARE);
    double[][] both = joined(levels, shared);
    double[][] inBoth = new double[tested.length][both.length];
    for (int k = 0; k < tested.length; k++) {
      double[] column = tested[k];
      Arrays.setAll(inBoth[k], b -> Orthonormal.dot(both[b], column));
    }
    double[][] among =
        Orthonormal.of(joined(inBoth, CommonOps_DDRM.identity(both.length).get2DData()), 1e-6).q();
    return new Strata(
        members, levels, shared, Arrays.copyOfRange(among, tested.length, among.length));
  }

  private static double[][] joined(double[][] first, double[][] second) {
    return Stream.of(first, second).flatMap(Arrays::stream).toArray(double[][]::new);
  }

  /** The unit direction over some scans that holds most of the tested ones. */
  private static double[] chiefDirection(double[][] tested, int[] scans) {
    double[][] part =
        Arrays.stream(tested)
            .map(column -> IntStream.of(scans).mapToDouble(i -> column[i]).toArray())
            .toArray(double[][]::new);
    double[] chief = principal(part, 0)[0];
    double[] direction = new double[tested[0].length];
    for (int k = 0; k < scans.length; k++) {
      direction[scans[k]] = chief[k];
    }
    return direction;
  }

  /** The principal directions of some rows, the greatest first, down to a sum of squares. */
  private static double[][] principal(double[][] rows, double least) {
    DGrowArray values = new DGrowArray();
    DMatrixRMaj directions = new DMatrixRMaj();
    SingularOps_DDRM.svd(new DMatrixRMaj(rows), null, values, directions);
    long count = Arrays.stream(values.data, 0, values.length).filter(s -> s * s >= least).count();
    return Arrays.copyOf(directions.get2DData(), (int) count);
  }
}
