package org.motionqi.quiqi.design;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;

/**
 * A thin QR decomposition, A = Q R, that passes over columns which depend on earlier ones. It is
 * Gram–Schmidt with each column swept twice, which keeps Q orthonormal to rounding. Dependence is
 * judged against a column's own length, so it does not depend on units. EJML's Householder QR takes
 * 1.4 to 3 times as long on designs.
 *
 * @param q the orthonormal columns, as {@code q[column][row]}
 * @param r {@code r[k][j]}, the part of A's column j that lies along {@code q[k]}
 * @param independent the columns of A that each gave a column of Q
 */
public record Orthonormal(double[][] q, double[][] r, int[] independent) {
  private static final double TOLERANCE = 1e-10;

  /** Decomposes {@code columns[column][row]}, which is left alone. */
  public static Orthonormal of(double[][] columns) {
    return of(columns, TOLERANCE);
  }

  /** As {@link #of}; a column counts as dependent when less than this share of it is new. */
  public static Orthonormal of(double[][] columns, double tolerance) {
    List<double[]> q = new ArrayList<>();
    double[][] r = new double[columns.length][columns.length];
    int[] independent = new int[columns.length];
    for (int j = 0; j < columns.length; j++) {
      double[] rest = columns[j].clone();
      double length = Math.sqrt(dot(rest, rest));
      for (int sweep = 0; sweep < 2; sweep++) {
        for (int k = 0; k < q.size(); k++) {
          double along = dot(q.get(k), rest);
          r[k][j] += along;
          addMultiple(rest, -along, q.get(k));
        }
      }
      double left = Math.sqrt(dot(rest, rest));
      if (left > tolerance * length) {
        for (int i = 0; i < rest.length; i++) {
          rest[i] /= left;
        }
        r[q.size()][j] = left;
        independent[q.size()] = j;
        q.add(rest);
      }
    }
    return new Orthonormal(
        q.toArray(double[][]::new),
        Arrays.copyOf(r, q.size()),
        Arrays.copyOf(independent, q.size()));
  }

  public int rank() {
    return q.length;
  }

  /** The x with R x = b that is zero at the dependent columns. */
  public double[] solve(double[] b) {
    double[] x = new double[r.length == 0 ? 0 : r[0].length];
    for (int k = rank() - 1; k >= 0; k--) {
      x[independent[k]] = (b[k] - dot(r[k], x)) / r[k][independent[k]];
    }
    return x;
  }

  /** The x with Rᵀ x = c, where no column is dependent. Then xᵀ Qᵀ y estimates cᵀ β. */
  public double[] solveTransposed(double[] c) {
    double[] x = c.clone();
    TriangularSolver_DDRM.solveL(
        CommonOps_DDRM.transpose(new DMatrixRMaj(r), null).data, x, x.length);
    return x;
  }

  /** Qᵀ y. */
  public double[] coordinates(double[] y) {
    return Arrays.stream(q).mapToDouble(column -> dot(column, y)).toArray();
  }

  /** The least-squares fit of y on the columns: Q Qᵀ y. */
  public double[] fitted(double[] y) {
    double[] fitted = new double[y.length];
    for (double[] column : q) {
      addMultiple(fitted, dot(column, y), column);
    }
    return fitted;
  }

  /** The inner product of two vectors of one length. */
  public static double dot(double[] a, double[] b) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i + 3 < a.length; i += 4) {
      s0 += a[i] * b[i];
      s1 += a[i + 1] * b[i + 1];
      s2 += a[i + 2] * b[i + 2];
      s3 += a[i + 3] * b[i + 3];
    }
    for (; i < a.length; i++) {
      s0 += a[i] * b[i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** Adds {@code factor × x} to {@code sum}. */
  public static void addMultiple(double[] sum, double factor, double[] x) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += factor * x[i];
    }
  }
}
