package org.motionqi.imaging.anatomy;

import org.motionqi.imaging.Box;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Runs;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.Voxels;

/** What an {@link AtlasFit} says of each cell of a box. All is zero at cells that it left out. */
final class Classification {
  private final TissueAtlas atlas;
  private final Box box;
  private final Mask visited;
  private final Volume flat;
  private final Volume[] position = new Volume[3];
  private final Volume[] chance = new Volume[TissueAtlas.FLUID + 1];

  Classification(TissueAtlas atlas, Box box) {
    this.atlas = atlas;
    this.box = box;
    Grid grid = Grid.isotropic(box.nx(), box.ny(), box.nz(), CoarseScan.CELL_MM);
    visited = Mask.empty(grid);
    flat = Volume.zeros(grid);
    for (int k = 0; k < 3; k++) {
      position[k] = Volume.zeros(grid);
      chance[k] = Volume.zeros(grid);
    }
  }

  void set(int cell, float[] inAtlas, float intensity, float[] posterior) {
    visited.data()[cell] = true;
    flat.data()[cell] = intensity;
    for (int k = 0; k < 3; k++) {
      position[k].data()[cell] = inAtlas[k];
      chance[k].data()[cell] = posterior[k];
    }
  }

  /** Where the cells lie in the working grid. */
  Box box() {
    return box;
  }

  /** The cells that were not left out. */
  Mask visited() {
    return visited;
  }

  /** The image without a bias field. */
  Volume flat() {
    return flat;
  }

  /** One coordinate in the atlas, in its voxels. */
  Volume position(int axis) {
    return position[axis];
  }

  /** The posterior chance of white matter, grey matter or fluid. */
  Volume chance(int tissue) {
    return chance[tissue];
  }

  /** The posterior chance of white or grey matter. */
  Volume tissue() {
    float[] sum = chance[TissueAtlas.WHITE].data().clone();
    Voxels.addScaled(sum, chance[TissueAtlas.GREY].data(), 1, sum.length);
    return new Volume(flat.grid(), sum);
  }

  /** A map of the atlas at the cells of a mask, and zero elsewhere. */
  Volume prior(int map, Mask where) {
    Volume source = atlas.map(map);
    float[] x = position[0].data();
    float[] y = position[1].data();
    float[] z = position[2].data();
    float[] out = new float[x.length];
    Runs.forEach(
        where.data(),
        (first, end) -> {
          for (int i = first; i < end; i++) {
            out[i] = visited.data()[i] ? Fields.at(source, x[i], y[i], z[i]) : 0;
          }
        });
    return new Volume(flat.grid(), out);
  }
}
