package org.motionqi.quiqi.diagnostics;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.motionqi.quiqi.data.FeatureBlock;
import org.motionqi.quiqi.design.Orthonormal;
import org.motionqi.quiqi.glm.BlockFit;
import org.motionqi.quiqi.glm.Rows;
import org.motionqi.quiqi.glm.Tails;

/**
 * Engle's Lagrange-multiplier test, on a block of features at once. With uₜ the squared, de-meaned
 * residual of the t-th scan, it regresses uₜ on a constant and uₜ₋₁ … uₜ₋L; N R² is χ² with L
 * degrees of freedom, where N = n − L.
 *
 * <p>Window k holds uₖ … uₖ₊N₋₁, so windows 0 to L − 1 are the regressors and window L is the
 * response. The last pivot of the Cholesky factor of their centred products C is the residual sum
 * of squares. A window is the one before it, less one term and plus another, so
 *
 * <pre>C[k][l] = C[k − 1][l − 1] + aₖ aₗ − bₖ bₗ</pre>
 *
 * where aₖ and bₖ are the new and the old term, about the mean of the shared ones, times √((N − 1)
 * / N). C's first column, a and b therefore fix all of C, and the generalised Schur algorithm finds
 * the Cholesky factor from them by rotations, in L² steps and without forming C. Every loop runs
 * across the features. A feature whose C is close to singular is regressed directly.
 *
 * <p>An instance holds buffers, and serves one thread.
 */
final class ArchTest {
  /** Null for tables. Blocks for which it is too coarse are done again in doubles. */
  private final @Nullable LagProducts inFloats;

  private final LagProducts inDoubles = new LagProducts.InDoubles();
  private final int[] order;
  private final int lags;
  private final int length;

  // C − (C shifted down its diagonal) = plus plusᵀ + added addedᵀ − minus minusᵀ − dropped
  // droppedᵀ.
  private final double[][] plus;
  private final double[][] added;
  private final double[][] minus;
  private final double[][] dropped;

  private final double[] sum;
  private final double[] firstSum;
  private final double[] squares;
  private final double[] total;
  private final double[] leastRoot;
  private final double[] cosine;
  private final double[] sine;
  private final double[] inverse;

  ArchTest(int[] order, int lags, int blockWidth, boolean maps) {
    inFloats = maps ? new LagProducts.InFloats(order.length, lags, blockWidth) : null;
    this.order = order;
    this.lags = lags;
    length = order.length - lags;
    int size = lags + 1;
    double[][] rows = FeatureBlock.newRows(4 * size + 8, blockWidth);
    plus = Arrays.copyOfRange(rows, 0, size);
    added = Arrays.copyOfRange(rows, size, 2 * size);
    minus = Arrays.copyOfRange(rows, 2 * size, 3 * size);
    dropped = Arrays.copyOfRange(rows, 3 * size, 4 * size);
    sum = rows[4 * size];
    firstSum = rows[4 * size + 1];
    squares = rows[4 * size + 2];
    total = rows[4 * size + 3];
    leastRoot = rows[4 * size + 4];
    cosine = rows[4 * size + 5];
    sine = rows[4 * size + 6];
    inverse = rows[4 * size + 7];
  }

  /** Writes the features' p-values to their places in {@code p}, and destroys the residuals. */
  void test(BlockFit fit, double[] p) {
    int count = fit.count();
    double[][] u = new double[order.length][];
    Arrays.setAll(u, t -> fit.residuals()[order[t]]);
    square(u, fit);
    if (inFloats == null || !solves(inFloats, u, fit)) {
      solves(inDoubles, u, fit);
    }
    for (int j = 0; j < count; j++) {
      if (!fit.varies(j)) {
        p[fit.first() + j] = Double.NaN;
        continue;
      }
      double r2 = isSafe(inDoubles, j) ? 1 - plus[0][j] * plus[0][j] / total[j] : regress(u, j);
      p[fit.first() + j] = Tails.chiSquared(length * Math.max(0, Math.min(1, r2)), lags);
    }
  }

  /** Factorises each feature's C, and returns whether that precision was enough for them all. */
  private boolean solves(LagProducts products, double[][] u, BlockFit fit) {
    int count = fit.count();
    Arrays.fill(firstSum, 0);
    Arrays.fill(squares, 0);
    for (double[] row : plus) {
      Arrays.fill(row, 0);
    }
    for (int t = 0; t < u.length; t++) {
      Rows.addProduct(t < length ? plus[0] : squares, u[t], u[t], count);
      if (t < length) {
        Rows.addMultiple(firstSum, 1, u[t], count);
      }
    }
    Rows.addMultiple(squares, 1, plus[0], count);
    products.add(u, length, plus, count);
    setGenerators(u, count);
    factorise(count);
    return IntStream.range(0, count).allMatch(j -> isSafe(products, j) || !fit.varies(j));
  }

  private boolean isSafe(LagProducts products, int feature) {
    double pivot = leastRoot[feature] * leastRoot[feature];
    return pivot > products.smallestPivot() * (squares[feature] + length);
  }

  /** De-means and squares, in units of the feature's variance and less 1, to keep sums small. */
  private void square(double[][] u, BlockFit fit) {
    int count = fit.count();
    Arrays.fill(sum, 0);
    for (double[] row : u) {
      Rows.addMultiple(sum, 1.0 / u.length, row, count);
    }
    invert(inverse, fit.residualVariance(), count);
    for (double[] row : u) {
      square(row, sum, inverse, count);
    }
  }

  /** Centres C's first column and scales it to the factor's, and finds a, b and C[L][L]. */
  private void setGenerators(double[][] u, int count) {
    System.arraycopy(firstSum, 0, sum, 0, count);
    Rows.scale(firstSum, -1.0 / length, firstSum, count);
    Rows.addProduct(plus[0], firstSum, sum, count);
    System.arraycopy(plus[0], 0, total, 0, count);
    for (int j = 0; j < count; j++) {
      plus[0][j] = Math.sqrt(plus[0][j]);
    }
    invert(inverse, plus[0], count);
    double weight = Math.sqrt((length - 1.0) / length);
    for (int k = 1; k <= lags; k++) {
      Rows.addMultiple(sum, -1, u[k - 1], count);
      about(dropped[k], weight, u[k - 1], weight / (length - 1), sum, count);
      about(added[k], weight, u[k - 1 + length], weight / (length - 1), sum, count);
      Rows.addMultiple(sum, 1, u[k - 1 + length], count);
      slide(total, added[k], dropped[k], count);
      Rows.addProduct(plus[k], firstSum, sum, count);
      Rows.product(plus[k], plus[k], inverse, count);
      System.arraycopy(plus[k], 0, minus[k], 0, count);
    }
  }

  /** After step k, {@code plus[i]} is entry k + i of the factor's column k. */
  private void factorise(int count) {
    System.arraycopy(plus[0], 0, leastRoot, 0, count);
    for (int k = 1; k <= lags; k++) {
      setRotation(plus[0], added[k], count);
      for (int i = k; i <= lags; i++) {
        rotate(plus[i - k], added[i], cosine, sine, count);
      }
      setRotation(minus[k], dropped[k], count);
      for (int i = k; i <= lags; i++) {
        rotate(minus[i], dropped[i], cosine, sine, count);
      }
      setHyperbolicRotation(plus[0], minus[k], count);
      for (int i = k; i <= lags; i++) {
        downdate(plus[i - k], minus[i], cosine, inverse, sine, count);
      }
      keepLeast(leastRoot, plus[0], count);
    }
  }

  /** The Givens rotation that moves all of y into x. */
  private void setRotation(double[] x, double[] y, int count) {
    double[] scale = inverse;
    for (int j = 0; j < count; j++) {
      scale[j] = 1 / Math.sqrt(x[j] * x[j] + y[j] * y[j]);
    }
    Rows.product(cosine, x, scale, count);
    Rows.product(sine, y, scale, count);
  }

  /** The hyperbolic rotation that takes y² from x²: ρ = y / x, with √(1 − ρ²) and its inverse. */
  private void setHyperbolicRotation(double[] x, double[] y, int count) {
    double[] rho = sine;
    double[] root = cosine;
    invert(inverse, x, count);
    Rows.product(rho, y, inverse, count);
    for (int j = 0; j < count; j++) {
      root[j] = Math.sqrt((1 - rho[j]) * (1 + rho[j]));
    }
    invert(inverse, root, count);
  }

  /** R² by an orthogonal regression, which passes over regressors that repeat others. */
  private double regress(double[][] u, int feature) {
    double[] series = Arrays.stream(u).mapToDouble(row -> row[feature] + 1).toArray();
    double[][] columns = new double[lags + 1][length];
    Arrays.fill(columns[0], 1);
    for (int k = 0; k < lags; k++) {
      System.arraycopy(series, k, columns[k + 1], 0, length);
    }
    double mean = Arrays.stream(series, lags, series.length).average().orElseThrow();
    double[] response = Arrays.stream(series, lags, series.length).map(v -> v - mean).toArray();
    double[] explained = Orthonormal.of(columns).coordinates(response);
    double whole = Orthonormal.dot(response, response);
    return whole > 1e-20 * length ? Orthonormal.dot(explained, explained) / whole : 0;
  }

  private static void square(double[] row, double[] mean, double[] precision, int count) {
    for (int j = 0; j < count; j++) {
      double centred = row[j] - mean[j];
      row[j] = centred * centred * precision[j] - 1;
    }
  }

  private static void invert(double[] out, double[] x, int count) {
    for (int j = 0; j < count; j++) {
      out[j] = 1 / x[j];
    }
  }

  private static void about(double[] out, double a, double[] x, double b, double[] y, int count) {
    for (int j = 0; j < count; j++) {
      out[j] = a * x[j] - b * y[j];
    }
  }

  private static void slide(double[] sum, double[] gained, double[] lost, int count) {
    for (int j = 0; j < count; j++) {
      sum[j] += gained[j] * gained[j] - lost[j] * lost[j];
    }
  }

  private static void keepLeast(double[] least, double[] x, int count) {
    for (int j = 0; j < count; j++) {
      least[j] = Math.min(least[j], x[j]);
    }
  }

  private static void rotate(double[] x, double[] y, double[] cosine, double[] sine, int count) {
    for (int j = 0; j < count; j++) {
      double a = x[j];
      double b = y[j];
      double c = cosine[j];
      double s = sine[j];
      x[j] = c * a + s * b;
      y[j] = c * b - s * a;
    }
  }

  /** The mixed form, in which y is updated from the new x; the plain form is not stable. */
  private static void downdate(
      double[] x, double[] y, double[] root, double[] inverseRoot, double[] rho, int count) {
    for (int j = 0; j < count; j++) {
      double b = y[j];
      double r = rho[j];
      double c = root[j];
      double a = (x[j] - r * b) * inverseRoot[j];
      x[j] = a;
      y[j] = c * b - r * a;
    }
  }
}
