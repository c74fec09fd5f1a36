package org.motionqi.imaging.anatomy;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionInner_DDRM;

/** A small weighted least-squares problem, collected row by row so that no row is kept. */
final class NormalEquations {
  /** Only the upper triangle is filled, which is all that EJML's decomposition reads. */
  private final DMatrixRMaj matrix;

  private final double[] right;

  NormalEquations(int unknowns) {
    matrix = new DMatrixRMaj(unknowns, unknowns);
    right = new double[unknowns];
  }

  /** Adds weight × (row · c − target)² to the cost. Further elements of the row are ignored. */
  void add(double[] row, double target, double weight) {
    int n = right.length;
    double[] sums = matrix.data;
    for (int i = 0; i < n; i++) {
      double scaled = weight * row[i];
      for (int j = i; j < n; j++) {
        sums[i * n + j] += scaled * row[j];
      }
      right[i] += scaled * target;
    }
  }

  /** Adds weight × (c[unknown] − target)² to the cost. */
  void pull(int unknown, double target, double weight) {
    matrix.add(unknown, unknown, weight);
    right[unknown] += weight * target;
  }

  /** The minimum, or NaN if there is none. Call it once, after pulling on every unknown. */
  double[] solve() {
    if (new CholeskyDecompositionInner_DDRM(true).decompose(matrix)) {
      TriangularSolver_DDRM.solveL(matrix.data, right, right.length);
      TriangularSolver_DDRM.solveTranL(matrix.data, right, right.length);
    } else {
      Arrays.fill(right, Double.NaN);
    }
    return right;
  }
}
