package org.motionqi.quiqi.inference;

import java.util.Arrays;
import java.util.function.ObjIntConsumer;
import org.motionqi.quiqi.glm.Moderation;
import org.motionqi.quiqi.glm.SkewGuard;

/**
 * The share of the sandwich t or F, W / (W + η) for the Wald form W = zᵀ Σ⁻¹ z: (P3) and (P4) of
 * {@code docs/methods/resampling.md}. Subclasses find z and Σ, and solve for W.
 */
abstract class SandwichStatistic implements DrawStatistic {
  /** Keeps 0 / 0 away. Residuals have length 1, so a real variance is about 1 / n. */
  private static final float LEAST_VARIANCE = 1e-12f;

  /**
   * What the statistic is, however it is found.
   *
   * @param eta the degrees of freedom of Σ
   * @param moderation that of the observed F, whose target in a draw is the model's Σ
   * @param guardsSkew false if signs are flipped, which leaves no skew
   */
  record Form(int rank, double eta, Moderation moderation, boolean guardsSkew) {}

  /** A run's estimates, along orthonormal directions. */
  final float[][] z;

  private final Form form;
  private final float[] wald = new float[RUN];
  private final float[] norm = new float[RUN];
  private final float[] lean = new float[RUN];
  private final float[] pooled = new float[RUN];

  /** Σ e³ of each feature, for each draw of a run. */
  private final float[] skew = new float[RUN];

  private float perDf;

  SandwichStatistic(Form form, int directions) {
    this.form = form;
    z = new float[directions][RUN];
  }

  /** Finds {@link #z} and Σ for a run. */
  abstract void fit(ObjIntConsumer<float[]> products, int firstDraw, int length);

  /** An entry of Σ's diagonal, which may be changed. */
  abstract float[] variance(int k);

  /** Sets W. It may use Σ up. */
  abstract void wald(float[] wald, int length);

  /** Sets Σᵢ (T z)ᵢ³ over the square of the estimate, which is ±|z|. */
  abstract void lean(float[] lean, float[] estimate, int length);

  @Override
  public void prepare(float[][] residuals, int count) {
    perDf = 1f / (residuals.length - form.rank());
    Arrays.fill(skew, 0);
    for (int i = 0; i < residuals.length && form.guardsSkew(); i++) {
      addCubes(skew, 1, residuals[i], count);
    }
    Floats.repeat(skew, count);
  }

  @Override
  public void compute(ObjIntConsumer<float[]> products, int firstDraw, int length, float[] share) {
    fit(products, firstDraw, length);
    float[] estimate = form.rank() == 1 ? z[0] : norm;
    float[] variance = variance(0);
    if (form.rank() > 1) {
      reduceToOne(variance, length);
    }
    if (form.guardsSkew()) {
      guard(estimate, variance, length);
    }
    toShares(share, estimate, variance, (float) form.eta(), length);
  }

  /** Puts F in the form of t: the estimate is |z|, and its variance |z|² / W. */
  private void reduceToOne(float[] variance, int length) {
    Arrays.fill(norm, LEAST_VARIANCE);
    for (float[] along : z) {
      Floats.addProduct(norm, along, along, length);
    }
    // (1 − w) Σ + w σ̂² I, less its factor 1 − w, so that only the diagonal changes.
    float own = (float) (1 - form.moderation().share());
    Arrays.fill(pooled, perDf);
    Floats.addMultiple(pooled, -perDf, norm, length);
    for (int k = 0; k < z.length && own < 1; k++) {
      Floats.addMultiple(variance(k), (1 - own) / own, pooled, length);
    }
    wald(wald, length);
    invert(wald, wald, length);
    Floats.product(variance, norm, wald, length);
    Floats.scale(variance, own * (float) form.moderation().scale(), variance, length);
    Floats.scale(pooled, (float) form.moderation().floor(), pooled, length);
    raise(variance, pooled, length);
    roots(norm, length);
  }

  /** {@link SkewGuard#variance} in single precision, in loops that the compiler vectorises. */
  private void guard(float[] estimate, float[] variance, int length) {
    lean(lean, estimate, length);
    unskewed(lean, variance, skew, length);
    capByModel(lean, estimate, perDf, length);
    raise(variance, lean, length);
  }

  static void addCubes(float[] sum, float factor, float[] x, int count) {
    for (int j = 0; j < count; j++) {
      sum[j] += factor * x[j] * x[j] * x[j];
    }
  }

  static void invert(float[] out, float[] variance, int count) {
    for (int j = 0; j < count; j++) {
      out[j] = 1 / (Math.abs(variance[j]) + LEAST_VARIANCE);
    }
  }

  private static void roots(float[] x, int count) {
    for (int j = 0; j < count; j++) {
      x[j] = (float) Math.sqrt(x[j]);
    }
  }

  static void divideBySquares(float[] out, float[] x, int count) {
    for (int j = 0; j < count; j++) {
      out[j] /= x[j] * x[j];
    }
  }

  private static void unskewed(float[] lean, float[] variance, float[] skew, int count) {
    for (int j = 0; j < count; j++) {
      lean[j] = variance[j] - lean[j] * skew[j] * (1f / 3);
    }
  }

  private static void capByModel(float[] variance, float[] z, float perDf, int count) {
    for (int j = 0; j < count; j++) {
      variance[j] = Math.min(variance[j], (1 - z[j] * z[j]) * perDf);
    }
  }

  private static void raise(float[] x, float[] least, int count) {
    for (int j = 0; j < count; j++) {
      x[j] = Math.max(x[j], least[j]);
    }
  }

  private static void toShares(float[] share, float[] z, float[] variance, float eta, int count) {
    for (int j = 0; j < count; j++) {
      float x = z[j];
      share[j] = x * Math.abs(x) / (x * x + eta * Math.abs(variance[j]) + LEAST_VARIANCE);
    }
  }
}
