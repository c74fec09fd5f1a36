package org.motionqi.annotations.simulation;

import java.util.Locale;
import java.util.SplittableRandom;
import org.motionqi.core.MotionqiException;

/**
 * A 3D Cartesian acquisition. As in MPRAGE, each shot takes one plane of k-space, and the shots
 * step along the slow phase-encoding axis, which is the axis along which ghosts spread. Immutable.
 */
public final class Acquisition {
  /** The order in which the planes of k-space are taken. */
  public enum Ordering {
    /** From one edge to the other. */
    LINEAR,
    /** From the centre outwards, on alternate sides. */
    CENTRIC
  }

  private final Axis phaseAxis;
  private final Ordering ordering;
  private final int acceleration;
  private final double partialFourier;
  private final double shading;
  private final double noise;

  private Acquisition(
      Axis phaseAxis,
      Ordering ordering,
      int acceleration,
      double partialFourier,
      double shading,
      double noise) {
    this.phaseAxis = phaseAxis;
    this.ordering = ordering;
    this.acceleration = acceleration;
    this.partialFourier = partialFourier;
    this.shading = shading;
    this.noise = noise;
  }

  /** Linear and fully sampled, with no shading or noise: it leaves a still scan as it is. */
  public static Acquisition plain(Axis phaseAxis) {
    return new Acquisition(phaseAxis, Ordering.LINEAR, 1, 1, 0, 0);
  }

  /** Draws every setting from the range that is usual on scanners. */
  public static Acquisition random(long seed) {
    SplittableRandom random = new SplittableRandom(seed ^ 0x61637175L);
    double axis = random.nextDouble();
    return new Acquisition(
        axis < 0.5
            ? Axis.POSTERIOR_ANTERIOR
            : axis < 0.82 ? Axis.LEFT_RIGHT : Axis.INFERIOR_SUPERIOR,
        random.nextDouble() < 0.75 ? Ordering.LINEAR : Ordering.CENTRIC,
        new int[] {1, 1, 2, 2, 2, 3}[random.nextInt(6)],
        new double[] {1, 1, 1, 1, 0.875, 0.75}[random.nextInt(6)],
        random.nextBoolean() ? 0 : random.nextDouble(0.05, 0.3),
        random.nextBoolean() ? 0 : random.nextDouble(0.002, 0.015));
  }

  public Acquisition withPhaseAxis(Axis value) {
    return new Acquisition(value, ordering, acceleration, partialFourier, shading, noise);
  }

  public Acquisition withOrdering(Ordering value) {
    return new Acquisition(phaseAxis, value, acceleration, partialFourier, shading, noise);
  }

  /**
   * Parallel imaging by a factor R from 1 to 4. Outside the 25 central planes only every R-th is
   * taken, and ideal coils fill in its neighbours, which so inherit its pose. Noise grows by √R.
   */
  public Acquisition withAcceleration(int value) {
    require("The acceleration", value, 1, 4);
    return new Acquisition(phaseAxis, ordering, value, partialFourier, shading, noise);
  }

  /** The share of planes taken, from 0.625 to 1. The rest are filled with zeros. */
  public Acquisition withPartialFourier(double value) {
    require("The partial Fourier fraction", value, 0.625, 1);
    return new Acquisition(phaseAxis, ordering, acceleration, value, shading, noise);
  }

  /** The size of the coils' smooth gain field, from 0 to 1: about its log range over the head. */
  public Acquisition withShading(double value) {
    require("The shading", value, 0, 1);
    return new Acquisition(phaseAxis, ordering, acceleration, partialFourier, value, noise);
  }

  /** The SD of complex noise before acceleration, as a share of bright tissue, from 0 to 0.5. */
  public Acquisition withNoise(double value) {
    require("The noise", value, 0, 0.5);
    return new Acquisition(phaseAxis, ordering, acceleration, partialFourier, shading, value);
  }

  private static void require(String name, double value, double low, double high) {
    if (!(value >= low && value <= high)) {
      throw MotionqiException.usage(
          (name + " must be from " + low + " to " + high + ", not " + value + ".")
              .replaceAll("\\.0\\b", ""));
    }
  }

  public Axis phaseAxis() {
    return phaseAxis;
  }

  public Ordering ordering() {
    return ordering;
  }

  public int acceleration() {
    return acceleration;
  }

  public double partialFourier() {
    return partialFourier;
  }

  public double shading() {
    return shading;
  }

  public double noise() {
    return noise;
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "%s, %s, R = %d, %.0f%% of k-space, shading %.2f, noise %.1f%%",
        phaseAxis.name().toLowerCase(Locale.ROOT).replace('_', '-'),
        ordering.name().toLowerCase(Locale.ROOT),
        acceleration,
        100 * partialFourier,
        shading,
        100 * noise);
  }
}
