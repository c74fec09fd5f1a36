package org.motionqi.imaging.io;

import java.nio.file.Path;
import java.util.List;
import org.motionqi.core.MotionqiException;
import org.motionqi.imaging.Volume;

/** Combines the echoes of one scan by their root mean square, as scanners do for MEMPRAGE. */
final class Echoes {
  /** A file of more volumes is a time series or a diffusion scan. */
  static final int MOST_STACKED = 16;

  /** Two echoes 2 ms apart differ by about 4% in a brain; repeats of one scan hardly differ. */
  private static final double LEAST_DECAY = 0.01;

  /** Below this cosine between two volumes, they do not show one head in one contrast. */
  private static final double LEAST_LIKENESS = 0.8;

  private final Volume first;
  private final float[] squares;
  private final double firstEnergy;
  private double lastEnergy;
  private int count = 1;

  Echoes(Volume first) {
    this.first = first;
    squares = new float[first.data().length];
    firstEnergy = accumulate(first);
    lastEnergy = firstEnergy;
  }

  /**
   * The combination of the volumes of a 4D file, which nothing but their values shows as echoes.
   */
  static Volume ofStack(Path file, List<Volume> volumes) {
    Echoes echoes = new Echoes(volumes.get(0));
    for (Volume volume : volumes.subList(1, volumes.size())) {
      if (!echoes.resembles(volume)) {
        throw notEchoes(file, volumes.size());
      }
      echoes.append(volume);
    }
    if (!(Math.sqrt(echoes.lastEnergy / echoes.firstEnergy) < 1 - LEAST_DECAY)) {
      throw notEchoes(file, volumes.size());
    }
    return echoes.combined();
  }

  static MotionqiException notEchoes(Path file, int count) {
    return MotionqiException.badData(
        file,
        "is a 4D image of "
            + count
            + " volumes, which are not the fading echoes of one scan. Take out the one that you"
            + " want, for example with fslroi or mri_convert --frame.");
  }

  /** Adds the next echo, from this file. */
  void add(Path file, Volume echo) {
    if (!echo.grid().matches(first.grid())) {
      throw MotionqiException.badData(
          file, "its grid differs from that of the first echo. Give the echoes of one scan.");
    }
    if (!resembles(echo)) {
      throw MotionqiException.badData(
          file,
          "does not show what the first echo shows; it may be blank or a phase image. Give the"
              + " magnitude echoes of one scan.");
    }
    append(echo);
  }

  Volume combined() {
    if (count == 1) {
      return first;
    }
    float[] values = new float[squares.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = (float) Math.sqrt(squares[i] / (double) count);
    }
    return new Volume(first.grid(), values);
  }

  private void append(Volume echo) {
    lastEnergy = accumulate(echo);
    count++;
  }

  private double accumulate(Volume echo) {
    double energy = 0;
    for (int i = 0; i < squares.length; i++) {
      double value = finite(echo.data()[i]);
      squares[i] += (float) (value * value);
      energy += value * value;
    }
    return energy;
  }

  private boolean resembles(Volume echo) {
    double product = 0;
    double energy = 0;
    for (int i = 0; i < squares.length; i++) {
      double value = finite(echo.data()[i]);
      product += value * finite(first.data()[i]);
      energy += value * value;
    }
    return product > LEAST_LIKENESS * Math.sqrt(energy * firstEnergy);
  }

  private static double finite(float value) {
    return Float.isFinite(value) ? value : 0;
  }
}
