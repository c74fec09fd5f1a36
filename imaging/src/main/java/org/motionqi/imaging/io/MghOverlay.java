package org.motionqi.imaging.io;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.motionqi.core.AtomicFiles;
import org.motionqi.core.MotionqiException;
import org.motionqi.imaging.io.Layout.Coding;
import org.motionqi.imaging.io.Layout.Storage;
import org.motionqi.imaging.surface.Hemisphere;
import org.motionqi.imaging.surface.Overlay;
import org.motionqi.imaging.surface.OverlayFormat;

/**
 * Values on a surface in FreeSurfer's MGH format. The vertices lie along the first axis, or are
 * folded into the third as well; results keep the shape.
 */
record MghOverlay(int nx, int ny, int nz, boolean gzipped) implements OverlayFormat {
  private static final int FLOAT = 3;

  /** The sequence's five parameters, which follow the values. */
  private static final int FOOTER_BYTES = 20;

  /** Voxel sizes of 1, FreeSurfer's default directions, and the centre. */
  private static final float[] GEOMETRY = {1, 1, 1, -1, 0, 0, 0, 0, -1, 0, 1, 0, 0, 0, 0};

  /** Whether it is a row of values that is too long for a volume, or named after a hemisphere. */
  static boolean isNoVolume(Path file, byte[] start) {
    ByteBuffer in = ByteBuffer.wrap(start);
    return MghReader.recognises(start)
        && start.length >= MghReader.HEADER_BYTES
        && (in.getInt(4) > Limits.AXIS_LENGTH || Hemisphere.inName(file).isPresent())
        && in.getInt(8) == 1;
  }

  static Overlay open(FileStart start) {
    start.require(MghReader.HEADER_BYTES);
    Path file = start.file();
    ByteBuffer in = ByteBuffer.wrap(start.bytes());
    int[] shape = {in.getInt(4), in.getInt(8), in.getInt(12)};
    if (shape[0] > 1 && shape[1] > 1 && shape[2] > 1) {
      throw MotionqiException.badData(
          file, "is a volume, not values on a surface. Leave out --surface, or use mri_vol2surf.");
    }
    int length = 1;
    for (int size : shape) {
      length = Surfaces.checkCount(file, (long) length * size, Surfaces.MOST_VERTICES, "vertices");
    }
    int count = Surfaces.checkCount(file, in.getInt(16), Stacks.MOST_FRAMES, "frames");
    Layout layout =
        new Layout(
            Stacks.line(length, count),
            new Storage(file, 0, start.gzipped(), MghReader.HEADER_BYTES),
            new Coding(MghReader.type(file, in), in.order(), 1, 0));
    return new Overlay(
        Stacks.streamed(layout),
        new MghOverlay(shape[0], shape[1], shape[2], start.gzipped()),
        Hemisphere.inName(file),
        Optional.empty(),
        Map.of());
  }

  @Override
  public String extension() {
    return gzipped ? ".mgz" : ".mgh";
  }

  @Override
  public void write(Path file, List<float[]> maps, String name, Optional<Hemisphere> hemisphere) {
    int values = nx * ny * nz * maps.size();
    byte[] bytes = new byte[MghReader.HEADER_BYTES + Float.BYTES * values + FOOTER_BYTES];
    ByteBuffer out = ByteBuffer.wrap(bytes);
    out.putInt(1).putInt(nx).putInt(ny).putInt(nz).putInt(maps.size()).putInt(FLOAT).putInt(0);
    out.putShort((short) 1).asFloatBuffer().put(GEOMETRY);
    maps.forEach(out.position(MghReader.HEADER_BYTES).asFloatBuffer()::put);
    AtomicFiles.write(
        file,
        gzipped
            ? stream -> Gzip.deflate(bytes, stream)
            : stream -> Gzip.write(bytes, bytes.length, stream));
  }
}
