package org.motionqi.quiqi.glm;

import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.NormOps_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.dense.row.mult.VectorVectorMult_DDRM;
import org.motionqi.core.MotionqiException;
import org.motionqi.quiqi.design.Orthonormal;

/**
 * The cluster-robust covariance CR2 of Bell and McCaffrey, and its degrees of freedom. The numbers
 * in brackets are those of the equations in {@code docs/methods/repeated.md}.
 *
 * <p>An estimate is aᵀ W y, and "an estimator" is its a, over the scans. Immutable.
 */
public final class ClusterSandwich {
  private static final int MOST_SCANS_OF_A_PERSON = 1000;

  /** An eigenvalue under this share of the largest possible is 0 but for rounding. */
  private static final double SINGULAR = 1e-12;

  private final Persons persons;
  private final double[][] basis;

  /** Each person's G B^−½, row after row. */
  private final double[][] adjustments;

  /** For a basis U of the whitened design. Without people it is HC2: each scan is a person. */
  public ClusterSandwich(ScanCovariance covariance, double[][] basis) {
    persons = covariance.persons().orElseGet(() -> Persons.oneEach(covariance.variance().length));
    this.basis = basis;
    if (persons.mostScans() > MOST_SCANS_OF_A_PERSON) {
      throw MotionqiException.badData(
          "--repeated puts "
              + persons.mostScans()
              + " rows in one group, over the limit of "
              + MOST_SCANS_OF_A_PERSON
              + ". Name the column of people or of families, and put sites in the design.");
    }
    adjustments = new double[persons.count()][];
    Arrays.setAll(adjustments, person -> adjustment(covariance, person));
  }

  /** The people that scores are summed over. */
  public Persons persons() {
    return persons;
  }

  /** (R5): ã = G B^−½ a, person by person. */
  public double[] adjust(double[] estimator) {
    double[] adjusted = new double[estimator.length];
    for (int person = 0; person < persons.count(); person++) {
      int[] scans = persons.scans(person);
      for (int k = 0; k < scans.length; k++) {
        for (int l = 0; l < scans.length; l++) {
          adjusted[scans[k]] += adjustments[person][k * scans.length + l] * estimator[scans[l]];
        }
      }
    }
    return adjusted;
  }

  /**
   * (R6): Σ_st = Σ_g (ã_sgᵀ e_g) (ã_tgᵀ e_g), as {@code [s][t][feature]}.
   *
   * @param residuals whitened, as {@code [scan][feature]}
   */
  public double[][][] covariance(double[][] adjusted, double[][] residuals, int count) {
    int size = adjusted.length;
    double[][][] covariance = new double[size][size][];
    for (int s = 0; s < size; s++) {
      for (int t = 0; t <= s; t++) {
        covariance[s][t] = new double[count];
        covariance[t][s] = covariance[s][t];
      }
    }
    if (SandwichProduct.pays(size, persons)) {
      SandwichProduct.fill(covariance, persons, adjusted, residuals, count);
      return covariance;
    }
    double[][] scores = new double[size][count];
    for (int person = 0; person < persons.count(); person++) {
      int[] scans = persons.scans(person);
      for (int s = 0; s < size; s++) {
        Rows.scale(scores[s], adjusted[s][scans[0]], residuals[scans[0]], count);
        for (int k = 1; k < scans.length; k++) {
          Rows.addMultiple(scores[s], adjusted[s][scans[k]], residuals[scans[k]], count);
        }
        for (int t = 0; t <= s; t++) {
          Rows.addProduct(covariance[s][t], scores[s], scores[t], count);
        }
      }
    }
    return covariance;
  }

  /** (R7): h_g = U_gᵀ ã_g, as {@code [column][person]}, for any basis of the whitened design. */
  public double[][] leverages(double[] adjusted, double[][] columns) {
    double[] product = new double[adjusted.length];
    double[][] leverages = new double[columns.length][];
    for (int k = 0; k < columns.length; k++) {
      Rows.product(product, columns[k], adjusted, product.length);
      leverages[k] = persons.sums(product);
    }
    return leverages;
  }

  /**
   * (R7): Ω_st = Σ_g P_st(g, g), what the model expects of (R6). It is the true covariance, unless
   * a direction rests on one person alone, whose residuals then cannot show its error.
   */
  public DMatrixRMaj expectation(double[][] adjusted) {
    double[][][] h =
        Arrays.stream(adjusted).map(a -> leverages(a, basis)).toArray(double[][][]::new);
    DMatrixRMaj expected = new DMatrixRMaj(adjusted.length, adjusted.length);
    for (int s = 0; s < adjusted.length; s++) {
      for (int t = 0; t < adjusted.length; t++) {
        expected.set(
            s,
            t,
            Orthonormal.dot(adjusted[s], adjusted[t]) - Arrays.stream(inner(h[s], h[t])).sum());
      }
    }
    return expected;
  }

  /**
   * (R8): η = q (q + 1) / Σ_st Σ_gf [P_st(g, f) P_st(f, g) + P_ss(g, f) P_tt(g, f)], once Ω = I.
   * For one estimator these are Satterthwaite's degrees of freedom.
   */
  public double wishartDf(double[][] adjusted) {
    int q = adjusted.length;
    DMatrixRMaj root = inverseRoot(expectation(adjusted), 0);
    double[][] a = new double[q][adjusted[0].length];
    Rows.multiply(root.get2DData(), adjusted, a, a[0].length);
    if (persons.mostScans() == 1 && persons.count() < (long) q * q * basis.length / 2) {
      return q * (q + 1) / sumOverPairs(a);
    }
    double[][][] h = Arrays.stream(a).map(row -> leverages(row, basis)).toArray(double[][][]::new);
    double[][] own = new double[q][];
    double[][] shared = new double[q][];
    for (int s = 0; s < q; s++) {
      own[s] = withinPersons(a[s], a[s]);
      shared[s] = inner(h[s], h[s]);
    }
    double total = 0;
    for (int s = 0; s < q; s++) {
      for (int t = 0; t <= s; t++) {
        // P_st(g, f) = [g = f] ã_sgᵀ ã_tg − h_sgᵀ h_tf, and the sums over f are those of K.
        double[] within = withinPersons(a[s], a[t]);
        double sum =
            Orthonormal.dot(within, within)
                - 2 * Orthonormal.dot(within, inner(h[s], h[t]))
                + Orthonormal.dot(own[s], own[t])
                - Orthonormal.dot(own[s], shared[t])
                - Orthonormal.dot(own[t], shared[s]);
        DMatrixRMaj k = outer(h[s], h[t]);
        for (int row = 0; row < k.numRows; row++) {
          for (int column = 0; column < k.numCols; column++) {
            sum += k.get(row, column) * (k.get(row, column) + k.get(column, row));
          }
        }
        total += s == t ? sum : 2 * sum;
      }
    }
    return q * (q + 1) / total;
  }

  /**
   * The sum in (R8) for single scans, as 2 Σᵢⱼ (Σₛ ãₛᵢ ãₛⱼ)² (I − U Uᵀ)ᵢⱼ². That is the shorter way
   * for a contrast of many rows, such as one of all sites.
   */
  private double sumOverPairs(double[][] adjusted) {
    int n = persons.count();
    double total = 0;
    for (int i = 0; i < n; i++) {
      double[] tested = rowOfProduct(adjusted, i);
      double[] fitted = rowOfProduct(basis, i);
      fitted[i] -= 1;
      Rows.product(tested, tested, fitted, n);
      total += 2 * Rows.sumOfSquares(tested, n);
    }
    return total;
  }

  /** One row of X Xᵀ, from {@code [column][scan]}. */
  private static double[] rowOfProduct(double[][] columns, int scan) {
    double[] row = new double[columns[0].length];
    Rows.addCombination(
        row, Arrays.stream(columns).mapToDouble(x -> x[scan]).toArray(), columns, row.length);
    return row;
  }

  /** K = Σ_g x_g y_gᵀ, from {@code [column][person]}. */
  public static DMatrixRMaj outer(double[][] x, double[][] y) {
    DMatrixRMaj product = new DMatrixRMaj(x.length, y.length);
    CommonOps_DDRM.multTransB(new DMatrixRMaj(x), new DMatrixRMaj(y), product);
    return product;
  }

  /** x_gᵀ y_g for each person, from {@code [column][person]}. */
  private double[] inner(double[][] x, double[][] y) {
    double[] sums = new double[persons.count()];
    for (int k = 0; k < x.length; k++) {
      Rows.addProduct(sums, x[k], y[k], sums.length);
    }
    return sums;
  }

  private double[] withinPersons(double[] x, double[] y) {
    double[] product = new double[x.length];
    Rows.product(product, x, y, product.length);
    return persons.sums(product);
  }

  /** (R5): G B^−½, with G = (W Wᵀ)⁻¹ and B = G (I − U Uᵀ) G over one person's scans. */
  private double[] adjustment(ScanCovariance covariance, int person) {
    int[] scans = persons.scans(person);
    int size = scans.length;
    if (size == 1) {
      double left = 1;
      for (double[] column : basis) {
        left -= column[scans[0]] * column[scans[0]];
      }
      return new double[] {left > SINGULAR ? 1 / Math.sqrt(left) : 0};
    }
    double s = covariance.precision(person);
    double c = (Math.sqrt(1 + covariance.personVariance() * s) - 1) / s;
    double[] u = covariance.whitening();
    DMatrixRMaj inverseW = new DMatrixRMaj(size, size);
    DMatrixRMaj rest = CommonOps_DDRM.identity(size);
    for (int k = 0; k < size; k++) {
      for (int l = 0; l < size; l++) {
        inverseW.set(k, l, (k == l ? 1 / u[scans[k]] : 0) + c * u[scans[l]]);
        for (double[] column : basis) {
          rest.add(k, l, -column[scans[k]] * column[scans[l]]);
        }
      }
    }
    DMatrixRMaj g = CommonOps_DDRM.multTransA(inverseW, inverseW, null);
    DMatrixRMaj b = CommonOps_DDRM.mult(g, CommonOps_DDRM.mult(rest, g, null), null);
    double floor = SINGULAR * Math.pow(NormOps_DDRM.normF(g), 2);
    return CommonOps_DDRM.mult(g, inverseRoot(b, floor), null).data;
  }

  /** The symmetric root of the pseudo-inverse. Eigenvalues up to the floor count as 0. */
  private static DMatrixRMaj inverseRoot(DMatrixRMaj symmetric, double floor) {
    DoubleUnaryOperator power = value -> value > floor ? 1 / Math.sqrt(value) : 0;
    int size = symmetric.numRows;
    DMatrixRMaj root = new DMatrixRMaj(size, size);
    if (size == 1) {
      root.set(0, power.applyAsDouble(symmetric.get(0)));
      return root;
    }
    var eigen = DecompositionFactory_DDRM.eig(size, true, true);
    if (!eigen.decompose(symmetric)) {
      throw new IllegalStateException("no eigenvalues of a symmetric matrix");
    }
    for (int k = 0; k < size; k++) {
      DMatrixRMaj vector = eigen.getEigenVector(k);
      VectorVectorMult_DDRM.addOuterProd(
          power.applyAsDouble(eigen.getEigenvalue(k).real), vector, vector, root);
    }
    return root;
  }
}
