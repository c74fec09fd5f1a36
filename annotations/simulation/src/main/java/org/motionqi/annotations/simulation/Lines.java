package org.motionqi.annotations.simulation;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import org.motionqi.imaging.Grid;

/**
 * A cursor over the lines of a volume along one axis, which holds a block of them at a time in the
 * layout of {@link LineFft}. Not thread-safe.
 */
final class Lines {
  private static final int LINES_PER_BLOCK = 1024;
  private static final int NONE = -1;

  private final int axis;
  private final int fastAxis;
  private final int slowAxis;
  private final int length;
  private final int[] size;
  private final int[] stride;
  private final int slabsPerBlock;
  private final LineFft fft;
  private final float[][] re;
  private final float[][] im;
  private int firstSlab;
  private int slabs;

  Lines(Grid grid, int axis) {
    this(grid, axis, NONE);
  }

  private Lines(Grid grid, int axis, int halvedAxis) {
    this.axis = axis;
    fastAxis = axis == 0 ? 1 : 0;
    slowAxis = axis == 2 ? 1 : 2;
    length = grid.size(axis);
    size = new int[] {grid.nx(), grid.ny(), grid.nz()};
    stride = new int[] {1, grid.nx(), grid.nx() * grid.ny()};
    if (halvedAxis != NONE) {
      size[halvedAxis] /= 2;
    }
    slabsPerBlock = Math.max(1, LINES_PER_BLOCK / size[fastAxis]);
    int width = slabsPerBlock * size[fastAxis];
    fft = new LineFft(length, width);
    re = new float[length][width];
    im = new float[length][width];
  }

  /**
   * Shifts each line of a real volume along an axis, in place, by a number of voxels that depends
   * on its index along another. The shift is a real operator that ignores the third axis, so the
   * two halves of that axis go through it as the real and imaginary parts of one transform.
   */
  static void shear(Grid grid, float[] data, int axis, int by, IntToDoubleFunction shiftVoxels) {
    int third = 3 - axis - by;
    Lines lines = new Lines(grid, axis, third);
    lines.shift(data, data, lines.size[third] * lines.stride[third], by, shiftVoxels);
  }

  /** The same for a complex volume. */
  static void shear(
      Grid grid, float[] real, float[] imaginary, int axis, int by, IntToDoubleFunction shift) {
    new Lines(grid, axis).shift(real, imaginary, 0, by, shift);
  }

  private void shift(
      float[] real, float[] imaginary, int imaginaryOffset, int by, IntToDoubleFunction voxels) {
    float[] cos = new float[size[by]];
    float[] sin = new float[size[by]];
    for (int i = 0; i < cos.length; i++) {
      double angle = -2 * Math.PI * voxels.applyAsDouble(i) / length;
      cos[i] = (float) StrictMath.cos(angle);
      sin[i] = (float) StrictMath.sin(angle);
    }
    int width = re[0].length;
    float[] stepRe = new float[width];
    float[] stepIm = new float[width];
    float[] rampRe = new float[width];
    float[] rampIm = new float[width];
    while (next()) {
      int count = count();
      for (int j = 0; j < count; j++) {
        int index = by == fastAxis ? j % size[fastAxis] : firstSlab + j / size[fastAxis];
        stepRe[j] = cos[index];
        stepIm[j] = sin[index];
      }
      gather(real, 0, re);
      gather(imaginary, imaginaryOffset, im);
      forward();
      Arrays.fill(rampRe, 1f / length);
      Arrays.fill(rampIm, 0);
      multiply(re[0], im[0], rampRe, rampIm, count);
      for (int k = 1; k < length / 2; k++) {
        multiply(rampRe, rampIm, stepRe, stepIm, count);
        multiply(re[k], im[k], rampRe, rampIm, count);
        // Exchanging the parts of the row multiplies it by the conjugate of the ramp.
        multiply(im[length - k], re[length - k], rampRe, rampIm, count);
      }
      // The Nyquist frequency has no sign, so it takes the real part of the ramp.
      multiply(rampRe, rampIm, stepRe, stepIm, count);
      Arrays.fill(rampIm, 0);
      multiply(re[length / 2], im[length / 2], rampRe, rampIm, count);
      backward();
      scatter(re, real, 0);
      scatter(im, imaginary, imaginaryOffset);
    }
  }

  private static void multiply(float[] a, float[] b, float[] c, float[] s, int count) {
    for (int i = 0; i < count; i++) {
      float x = a[i];
      float y = b[i];
      float u = c[i];
      float v = s[i];
      a[i] = x * u - y * v;
      b[i] = x * v + y * u;
    }
  }

  /** Moves to the next block. After the last, returns false and starts again. */
  boolean next() {
    firstSlab += slabs;
    slabs = Math.min(slabsPerBlock, size[slowAxis] - firstSlab);
    if (slabs == 0) {
      firstSlab = 0;
    }
    return slabs > 0;
  }

  private int count() {
    return slabs * size[fastAxis];
  }

  void forward() {
    fft.forward(re, im, count());
  }

  /** The inverse transform, but for the factor 1 / length. */
  void backward() {
    fft.backward(re, im, count());
  }

  /** Multiplies element k of every line by gain × exp(i angle). */
  void scale(int k, double gain, double angle) {
    float c = (float) (gain * StrictMath.cos(angle));
    float s = (float) (gain * StrictMath.sin(angle));
    LineFft.multiply(re[k], im[k], c, s, count());
  }

  /** Multiplies each element of every line by its gain. */
  void scale(double[] gains) {
    for (int k = 0; k < length; k++) {
      if (gains[k] != 1) {
        LineFft.multiply(re[k], im[k], (float) gains[k], 0, count());
      }
    }
  }

  void load(float[] real, float[] imaginary) {
    gather(real, 0, re);
    gather(imaginary, 0, im);
  }

  void store(float[] real, float[] imaginary) {
    scatter(re, real, 0);
    scatter(im, imaginary, 0);
  }

  /** Stores only the given elements of each line. */
  void store(float[] real, float[] imaginary, int[] elements) {
    for (int k : elements) {
      for (int slab = 0; slab < slabs; slab++) {
        int at = (firstSlab + slab) * stride[slowAxis] + k * stride[axis];
        store(re[k], slab, real, at);
        store(im[k], slab, imaginary, at);
      }
    }
  }

  private void store(float[] row, int slab, float[] data, int start) {
    int run = size[fastAxis];
    if (axis != 0) {
      System.arraycopy(row, slab * run, data, start, run);
    } else {
      for (int j = 0; j < run; j++) {
        data[start + j * stride[fastAxis]] = row[slab * run + j];
      }
    }
  }

  private void gather(float[] data, int offset, float[][] rows) {
    int run = size[fastAxis];
    for (int slab = 0; slab < slabs; slab++) {
      int start = offset + (firstSlab + slab) * stride[slowAxis];
      if (axis != 0) {
        for (int k = 0; k < length; k++) {
          System.arraycopy(data, start + k * stride[axis], rows[k], slab * run, run);
        }
      } else {
        gatherTransposed(data, start, rows, slab * run, run, length);
      }
    }
  }

  private void scatter(float[][] rows, float[] data, int offset) {
    int run = size[fastAxis];
    for (int slab = 0; slab < slabs; slab++) {
      int start = offset + (firstSlab + slab) * stride[slowAxis];
      if (axis != 0) {
        for (int k = 0; k < length; k++) {
          System.arraycopy(rows[k], slab * run, data, start + k * stride[axis], run);
        }
      } else {
        scatterTransposed(rows, slab * run, data, start, run, length);
      }
    }
  }

  private static void gatherTransposed(
      float[] data, int start, float[][] rows, int column, int run, int length) {
    for (int k = 0; k < length; k += 4) {
      float[] a = rows[k];
      float[] b = rows[k + 1];
      float[] c = rows[k + 2];
      float[] d = rows[k + 3];
      for (int j = column, at = start + k; j < column + run; j++, at += length) {
        a[j] = data[at];
        b[j] = data[at + 1];
        c[j] = data[at + 2];
        d[j] = data[at + 3];
      }
    }
  }

  private static void scatterTransposed(
      float[][] rows, int column, float[] data, int start, int run, int length) {
    for (int k = 0; k < length; k += 4) {
      float[] a = rows[k];
      float[] b = rows[k + 1];
      float[] c = rows[k + 2];
      float[] d = rows[k + 3];
      for (int j = column, at = start + k; j < column + run; j++, at += length) {
        data[at] = a[j];
        data[at + 1] = b[j];
        data[at + 2] = c[j];
        data[at + 3] = d[j];
      }
    }
  }
}
