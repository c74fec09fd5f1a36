package org.motionqi.review;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Vec3;

class VoxelsTest {
  @Test
  void aCoronal2dScanIsShownAndPaintedInItsOwnSlices() {
    VoxelOrder order =
        VoxelOrder.of(new Grid(8, 8, 8, Affine.ofRows(1, 0, 0, 0, 0, 0, 6, 0, 0, 1, 0, 0)));
    float[] map = new float[512];
    Arrays.fill(map, 0.5f);
    assertThat(order.sliceAxis()).isEqualTo(1);
    assertThat(new MotionOverlay(order, map).places(map).highest())
        .isNotEmpty()
        .allMatch(slice -> slice.axis() == 1);
  }

  @Test
  void stridesLeadRightFrontAndUpInAll48OrientationsOfATiltedScan() {
    double c = Math.cos(Math.toRadians(20));
    double s = Math.sin(Math.toRadians(20));
    Affine tilt = Affine.ofRows(c, -s, 0, 5, s, c, 0, -7, 0, 0, 1, 2);
    double[] mm = {0.8, 1, 2.5};
    for (String axes : new String[] {"012", "021", "102", "120", "201", "210"}) {
      for (int flips = 0; flips < 8; flips++) {
        double[] rows = new double[12];
        for (int a = 0; a < 3; a++) {
          rows[4 * (axes.charAt(a) - '0') + a] = (flips >> a & 1) == 0 ? mm[a] : -mm[a];
        }
        Grid grid = new Grid(4, 5, 6, tilt.times(Affine.ofRows(rows)));
        VoxelOrder order = VoxelOrder.of(grid);
        int[] size = order.size();
        int last = order.index(size[0] - 1, size[1] - 1, size[2] - 1);
        assertThat(order.first() + last).isEqualTo(grid.voxelCount() - 1);
        assertThat(order.tiltDegrees()).isCloseTo(20, within(1e-6));
        for (int a = 0; a < 3; a++) {
          Vec3 step =
              world(grid, order.first() + order.stride()[a]).minus(world(grid, order.first()));
          assertThat(step.length()).isCloseTo(order.voxelMm()[a], within(1e-9));
          assertThat(step.get(a) / step.length()).isGreaterThan(0.9);
        }
      }
    }
  }

  private static Vec3 world(Grid grid, int i) {
    return grid.voxelToWorld()
        .apply(i % grid.nx(), i / grid.nx() % grid.ny(), i / grid.nx() / grid.ny());
  }

  @Test
  void theWorstPlaceIsAPatchInTheRoiAndNotALoneVoxel() {
    Grid grid = new Grid(20, 20, 20, Affine.scaling(-2, 2, 2));
    float[] map = new float[grid.voxelCount()];
    float[] roi = new float[map.length];
    Arrays.fill(map, 0.01f);
    Arrays.fill(roi, 0, 15 * 400, 1);
    Arrays.fill(map, 18 * 400, 19 * 400, 1);
    Arrays.fill(map, 3 * 400, 4 * 400, 0.001f);
    for (int x = 1; x < 4; x++) {
      for (int y = 6; y < 9; y++) {
        map[grid.index(x, y, 12)] = 0.5f;
      }
    }
    map[grid.index(2, 7, 12)] = 0.6f;
    map[grid.index(17, 2, 2)] = 1;

    MotionOverlay overlay = new MotionOverlay(VoxelOrder.of(grid), map);
    overlay.addRoi(roi);
    MotionOverlay.Places places = overlay.places(map);

    assertThat(places.worst()).containsExactly(17, 7, 12);
    assertThat(places.highest().get(0)).isEqualTo(new MotionOverlay.Slice(2, 18, 1));
    assertThat(places.highest().get(3).index()).isEqualTo(12);
    assertThat(places.lowest().get(0).index()).isEqualTo(3);
    assertThat(overlay.voxels()[grid.index(17, 2, 2)]).isEqualTo((byte) 0xff);
    assertThat(overlay.voxels()[grid.index(0, 0, 18)]).isEqualTo((byte) 0x7f);
  }
}
