package org.motionqi.quiqi.noise;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.motionqi.quiqi.design.Orthonormal;

/**
 * Maximises gᵀ x − ½ xᵀ L Lᵀ x over x = R δ. That is the least-squares problem |Lᵀ R δ − L⁻¹ g|,
 * which is solved without squaring R, whose condition is that of the powers of an index.
 */
final class QuadraticStep {
  private QuadraticStep() {}

  /** The step δ; the best with λ + δ ≥ 0 for the λ that are bounded. */
  static double[] solve(
      DMatrixRMaj root,
      double[] gradient,
      Orthonormal directions,
      double[] lambda,
      boolean[] bounded) {
    int size = gradient.length;
    double[] target = gradient.clone();
    TriangularSolver_DDRM.solveL(root.data, target, size);
    if (IntStream.range(0, bounded.length).noneMatch(k -> bounded[k])) {
      TriangularSolver_DDRM.solveTranL(root.data, target, size);
      return directions.solve(target);
    }
    double[][] columns = new double[lambda.length][size];
    for (int k = 0; k < lambda.length; k++) {
      for (int row = 0; row < size; row++) {
        for (int l = row; l < size; l++) {
          columns[k][row] += root.get(l, row) * directions.r()[l][k];
        }
      }
      Orthonormal.addMultiple(target, bounded[k] ? lambda[k] : 0, columns[k]);
    }
    double[] next = nonNegativeLeastSquares(columns, target, bounded);
    return IntStream.range(0, next.length)
        .mapToDouble(k -> next[k] - (bounded[k] ? lambda[k] : 0))
        .toArray();
  }

  /**
   * The x that minimises |Σₖ xₖ columns[k] − target| with xₖ ≥ 0 where bounded, by Lawson and
   * Hanson's active set.
   */
  static double[] nonNegativeLeastSquares(double[][] columns, double[] target, boolean[] bounded) {
    boolean[] free = new boolean[columns.length];
    for (int k = 0; k < free.length; k++) {
      free[k] = !bounded[k];
    }
    double[] x = leastSquares(columns, target, free);
    for (int round = 0; round < 10 * columns.length; round++) {
      int entering = steepest(columns, target, x, free);
      if (entering < 0) {
        break;
      }
      free[entering] = true;
      int blocking;
      do {
        double[] best = leastSquares(columns, target, free);
        double length = 1;
        blocking = -1;
        for (int k = 0; k < x.length; k++) {
          double reach = x[k] > 0 ? x[k] / (x[k] - best[k]) : 0;
          if (bounded[k] && free[k] && best[k] <= 0 && reach <= length) {
            length = reach;
            blocking = k;
          }
        }
        for (int k = 0; k < x.length; k++) {
          x[k] += length * (best[k] - x[k]);
          x[k] = k == blocking || (bounded[k] && x[k] < 0) ? 0 : x[k];
          free[k] &= k != blocking;
        }
      } while (blocking >= 0);
    }
    return x;
  }

  /** The column held at zero along which the misfit falls fastest, or −1 if it falls along none. */
  private static int steepest(double[][] columns, double[] target, double[] x, boolean[] free) {
    double[] misfit = target.clone();
    for (int k = 0; k < x.length; k++) {
      Orthonormal.addMultiple(misfit, -x[k], columns[k]);
    }
    int steepest = -1;
    double slope = 1e-13 * Math.sqrt(Orthonormal.dot(target, target));
    for (int k = 0; k < x.length; k++) {
      double along =
          Orthonormal.dot(columns[k], misfit) / Math.sqrt(Orthonormal.dot(columns[k], columns[k]));
      if (!free[k] && along > slope) {
        slope = along;
        steepest = k;
      }
    }
    return steepest;
  }

  private static double[] leastSquares(double[][] columns, double[] target, boolean[] free) {
    int[] chosen = IntStream.range(0, free.length).filter(k -> free[k]).toArray();
    Orthonormal qr =
        Orthonormal.of(Arrays.stream(chosen).mapToObj(k -> columns[k]).toArray(double[][]::new));
    double[] solution = qr.solve(qr.coordinates(target));
    double[] x = new double[free.length];
    for (int k = 0; k < solution.length; k++) {
      x[chosen[k]] = solution[k];
    }
    return x;
  }
}
