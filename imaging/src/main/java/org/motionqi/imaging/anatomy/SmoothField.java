package org.motionqi.imaging.anatomy;

import java.util.Arrays;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.Voxels;

/**
 * A smooth function of position, linear between the nodes of a coarse lattice, that is fitted by
 * Newton steps with a cost on its slope and its curvature. Not thread-safe.
 */
final class SmoothField {
  private static final int SOLVER_ROUNDS = 12;

  private final Grid nodes;
  private final float[] values;
  private final float[] force;
  private final float[] weight;
  private final float tension;
  private final float rigidity;

  /**
   * @param start the values at the nodes; it is changed in place
   * @param tension the cost of a squared difference between neighbours
   * @param rigidity the cost of a squared Laplacian
   */
  SmoothField(Volume start, double tension, double rigidity) {
    nodes = start.grid();
    values = start.data();
    force = new float[values.length];
    weight = new float[values.length];
    this.tension = (float) tension;
    this.rigidity = (float) rigidity;
  }

  /** The eight nodes around a place, and the share of each. */
  static final class Corners {
    private final Grid nodes;
    private final int[] index = new int[8];
    private final float[] share = new float[8];

    Corners(Grid nodes) {
      this.nodes = nodes;
    }

    /** Moves to a position counted in nodes. */
    void moveTo(float x, float y, float z) {
      float u = Fields.clamp(x, nodes.nx());
      float v = Fields.clamp(y, nodes.ny());
      float w = Fields.clamp(z, nodes.nz());
      int first = nodes.index((int) u, (int) v, (int) w);
      u -= (int) u;
      v -= (int) v;
      w -= (int) w;
      for (int c = 0; c < 4; c++) {
        float across = ((c & 1) == 0 ? 1 - v : v) * (c < 2 ? 1 - w : w);
        index[2 * c] = first + nodes.nx() * ((c & 1) + (c >> 1) * nodes.ny());
        index[2 * c + 1] = index[2 * c] + 1;
        share[2 * c] = across * (1 - u);
        share[2 * c + 1] = across * u;
      }
    }
  }

  float at(Corners corners) {
    float sum = 0;
    for (int c = 0; c < 8; c++) {
      sum += corners.share[c] * values[corners.index[c]];
    }
    return sum;
  }

  /** Adds the slope and the curvature, by the field's value at a place, of what is to be raised. */
  void push(Corners corners, float slope, float curvature) {
    for (int c = 0; c < 8; c++) {
      force[corners.index[c]] += corners.share[c] * slope;
      weight[corners.index[c]] += corners.share[c] * curvature;
    }
  }

  /** Takes the step that the pushes call for, by conjugate gradients, and forgets them. */
  void step() {
    int n = values.length;
    float[] product = new float[n];
    float[] scratch = new float[n];
    float[] direction = new float[n];
    float diagonal = 6 * tension + 42 * rigidity;
    resistance(values, product, scratch);
    Voxels.addScaled(force, product, -1, n);
    double before = 1;
    for (int round = 0; round < SOLVER_ROUNDS; round++) {
      double size = precondition(diagonal, scratch);
      if (!(size > 1e-12)) {
        break;
      }
      float kept = (float) (size / before);
      before = size;
      Voxels.addScaled(scratch, direction, kept, n);
      System.arraycopy(scratch, 0, direction, 0, n);
      resistance(direction, product, scratch);
      float length = (float) (size / curvature(direction, product));
      Voxels.addScaled(values, direction, length, n);
      Voxels.addScaled(force, product, -length, n);
    }
    forget();
  }

  /** Divides the force by the diagonal of the system, and returns its product with the result. */
  private double precondition(float diagonal, float[] out) {
    double size = 0;
    for (int i = 0; i < out.length; i++) {
      out[i] = force[i] / (weight[i] + diagonal);
      size += out[i] * force[i];
    }
    return size;
  }

  /** Adds the data's part to the resistance along a direction, and returns the curvature. */
  private double curvature(float[] direction, float[] product) {
    double curvature = 1e-20;
    for (int i = 0; i < product.length; i++) {
      product[i] += weight[i] * direction[i];
      curvature += product[i] * direction[i];
    }
    return curvature;
  }

  /** Drops the pushes. */
  void forget() {
    Arrays.fill(force, 0);
    Arrays.fill(weight, 0);
  }

  /** The gradient of the cost of roughness. */
  private void resistance(float[] field, float[] out, float[] scratch) {
    laplacian(field, scratch);
    laplacian(scratch, out);
    for (int i = 0; i < out.length; i++) {
      out[i] = tension * scratch[i] + rigidity * out[i];
    }
  }

  /** The sum of each node's excess over its neighbours. */
  private void laplacian(float[] in, float[] out) {
    int nx = nodes.nx();
    int plane = nx * nodes.ny();
    for (int z = 0, i = 0; z < nodes.nz(); z++) {
      int down = z > 0 ? plane : 0;
      int up = z < nodes.nz() - 1 ? plane : 0;
      for (int y = 0; y < nodes.ny(); y++) {
        int back = y > 0 ? nx : 0;
        int front = y < nodes.ny() - 1 ? nx : 0;
        for (int x = 0; x < nx; x++, i++) {
          float sides = in[x > 0 ? i - 1 : i] + in[x < nx - 1 ? i + 1 : i];
          out[i] = 6 * in[i] - sides - in[i - back] - in[i + front] - in[i - down] - in[i + up];
        }
      }
    }
  }
}
