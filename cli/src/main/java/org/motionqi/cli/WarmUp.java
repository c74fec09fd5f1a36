package org.motionqi.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import org.motionqi.annotations.phantom.Phantom;
import org.motionqi.core.Disk;
import org.motionqi.datasets.table.TsvWriter;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;

/** The short run whose classes the launcher records for class-data sharing. */
final class WarmUp {
  private WarmUp() {}

  public static void main(String[] args) throws IOException {
    Path folder = Files.createTempDirectory("motionqi-");
    try {
      run(folder);
    } finally {
      Disk.deleteTree(folder);
    }
  }

  /**
   * Scores and moves a tiny phantom, and analyses a tiny table and tiny maps; returns whether all
   * worked.
   */
  static boolean run(Path folder) {
    Path scan = folder.resolve("head.nii.gz");
    Images.write(scan, Phantom.builder(1).headScale(0.25).voxelSizeMm(2).build().scan());
    TsvWriter people =
        new TsvWriter()
            .column("participant_id", "")
            .column("x", "")
            .column("m", "")
            .column("map", "");
    TsvWriter data = new TsvWriter().column("participant_id", "").column("a", "").column("b", "");
    Random random = new Random(1);
    for (int i = 1; i <= 60; i++) {
      Volume map = Volume.zeros(Grid.isotropic(6, 6, 6, 2));
      for (int k = 0; k < map.data().length; k++) {
        map.data()[k] = 1 + random.nextFloat();
      }
      Images.write(folder.resolve(i + ".nii.gz"), map);
      people.row("sub-" + i, random.nextGaussian(), 1 + random.nextDouble(), i + ".nii.gz");
      data.row("sub-" + i, random.nextGaussian(), random.nextGaussian());
    }
    people.write(folder.resolve("people.tsv"));
    data.write(folder.resolve("data.tsv"));
    command("--help");
    boolean scored =
        command("score", scan.toString(), "--output=" + folder.resolve("score"), "--backend=cpu");
    return scored
        && command("simulate", scan.toString(), "--output=" + folder.resolve("moved"))
        && analyse(folder, "--data=" + folder.resolve("data.tsv"), "analysis")
        && analyse(folder, "--images=map", "maps");
  }

  private static boolean analyse(Path folder, String data, String output) {
    return command(
        "analyze",
        "--table=" + folder.resolve("people.tsv"),
        data,
        "--design=x",
        "--mdi=m",
        "--contrast=x=x",
        "--output=" + folder.resolve(output));
  }

  private static boolean command(String... args) {
    PrintWriter quiet = new PrintWriter(Writer.nullWriter());
    return Main.run(quiet, quiet, args) == 0;
  }
}
