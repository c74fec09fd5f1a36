package org.motionqi.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.motionqi.cli.fuzz.SurfaceFiles.array;
import static org.motionqi.cli.fuzz.SurfaceFiles.gifti;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.motionqi.cli.fuzz.SurfaceFiles;
import org.motionqi.core.Json;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.imaging.io.Surfaces;
import org.motionqi.imaging.surface.Frames;
import org.motionqi.imaging.surface.Mesh;

/**
 * Each hemisphere is a sheet of 12 × 12 vertices, 2 mm apart, whose first row is the medial wall.
 * Patients are thinner in a block of 3 × 3 on the right, and in CIFTI's two voxels.
 */
class SurfaceCommandTest {
  private static final int EDGE = 12;
  private static final int VERTICES = EDGE * EDGE;
  private static final int PEOPLE = 24;
  private static final int PEAK = 8 * EDGE + 5;
  private static final List<String> SIDES = List.of("lh", "rh");
  private static final String MESHES =
      " --surface @fsaverage/surf/lh.white @fsaverage/surf/rh.white";
  private static final float[][][] MAPS = new float[2][PEOPLE][VERTICES];

  @TempDir static Path data;
  @TempDir Path out;

  @BeforeAll
  static void makeStudy() throws IOException {
    SplittableRandom random = new SplittableRandom(1);
    StringBuilder table =
        new StringBuilder("participant_id\tgroup\tmotion\tpair\tlh\trh\tgii\tcifti\n");
    for (int i = 0; i < PEOPLE; i++) {
      double motion = random.nextDouble(0.5, 2);
      String name = "sub-" + i + "/surf/%s.thickness.fwhm10.fsaverage.mgh";
      for (int side = 0; side < 2; side++) {
        float[] map = MAPS[side][i];
        for (int v = EDGE; v < VERTICES; v++) {
          boolean near = Math.abs(v / EDGE - 8) <= 1 && Math.abs(v % EDGE - 5) <= 1;
          double loss = side == 1 && i % 2 == 1 && near ? (v == PEAK ? 1.5 : 0.5) : 0;
          map[v] = (float) (3 - loss + 0.1 * motion * random.nextGaussian());
        }
        write(name.formatted(SIDES.get(side)), SurfaceFiles.mgh(map));
      }
      write(i + ".gii", gifti("CortexRight", array("SHAPE", "GZipBase64Binary", 1, MAPS[1][i])));
      float[] dense = Arrays.copyOfRange(MAPS[0][i], 1, VERTICES + 2);
      Arrays.fill(dense, VERTICES - 1, VERTICES + 1, MAPS[1][i][PEAK]);
      write(i + ".dscalar.nii", SurfaceFiles.cifti(dense));
      String group = i % 2 == 1 ? "patient" : "control";
      table.append(
          String.join(
              "\t",
              "sub-" + i,
              group,
              "" + motion,
              "p" + i / 2,
              name.formatted("lh"),
              name.formatted("rh"),
              i + ".gii",
              i + ".dscalar.nii\n"));
    }
    Files.writeString(data.resolve("people.tsv"), table);
    for (int side = 0; side < 2; side++) {
      makeTemplate(SIDES.get(side), side == 0 ? -30 : 30);
      float[][] reversed = new float[PEOPLE][];
      float[][] own = MAPS[side];
      Arrays.setAll(reversed, i -> own[PEOPLE - 1 - i]);
      write(SIDES.get(side) + ".all.mgh", SurfaceFiles.mgh(reversed));
    }
    List<String> order =
        IntStream.range(0, PEOPLE).mapToObj(i -> "sub-" + (PEOPLE - 1 - i)).toList();
    Files.write(data.resolve("order.txt"), order);
    Files.write(data.resolve("short.txt"), order.subList(1, PEOPLE));
    Files.write(
        data.resolve("thickness.tsv"),
        Stream.concat(
                Stream.of("participant_id\ty"),
                order.stream().map(id -> id + "\t" + random.nextDouble()))
            .toList());
    Files.write(
        data.resolve("order.fsgd"),
        Stream.concat(
                Stream.of("GroupDescriptorFile 1"), order.stream().map(id -> "Input " + id + " a"))
            .toList());
    write(
        "small/lh.white",
        SurfaceFiles.geometry(new float[] {0, 0, 0, 1, 0, 0, 0, 1, 0}, new int[] {0, 1, 2}));
  }

  private static void makeTemplate(String side, float x) throws IOException {
    Mesh sheet = SurfaceFiles.sheet(EDGE, x);
    write(
        "fsaverage/surf/" + side + ".white",
        SurfaceFiles.geometry(sheet.points(), sheet.triangles()));
    write(
        "fsaverage/label/" + side + ".cortex.label",
        SurfaceFiles.label(IntStream.range(EDGE + 1, VERTICES).toArray()));
    int[] parcels =
        IntStream.range(0, VERTICES).map(v -> v < 2 * EDGE ? 0 : v < 6 * EDGE ? 1 : 2).toArray();
    write(
        "fsaverage/label/" + side + ".aparc.annot",
        SurfaceFiles.annot(parcels, "unknown", "low", "<high>"));
  }

  private static void write(String name, byte[] bytes) throws IOException {
    Files.createDirectories(data.resolve(name).getParent());
    Files.write(data.resolve(name), bytes);
  }

  /** In the options, @ stands for the folder of the data. */
  private Run run(String command, String options) {
    List<Object> args = new ArrayList<>(List.of(command, "--table", data.resolve("people.tsv")));
    args.addAll(List.of("--design", "group", "--contrast", "d=group[patient] - group[control]"));
    args.addAll(List.of("--mdi", "motion", "--powers", "0,2", "--overwrite", "-o", out));
    Stream.of(options.split(" ")).forEach(word -> args.add(word.replace("@", data + "/")));
    return Run.of(args.toArray());
  }

  private void analyze(String options) throws IOException {
    Run run = run("analyze", options);
    assertThat(run.exitCode()).as(run.err()).isZero();
    List<String> listed = new ArrayList<>();
    Json.read(out.resolve("analysis.json")).get("files").forEach(name -> listed.add(name.asText()));
    try (Stream<Path> files = Files.walk(out)) {
      assertThat(
              files
                  .filter(Files::isRegularFile)
                  .map(file -> out.relativize(file).toString())
                  .filter(name -> !name.startsWith(".")))
          .containsExactlyInAnyOrderElementsOf(listed);
    }
  }

  private float[] map(String name) {
    try (Frames frames = Surfaces.openOverlay(out.resolve(name)).frames()) {
      return frames.read(0);
    }
  }

  private static int[] significant(float[] p) {
    return IntStream.range(0, p.length).filter(v -> p[v] <= 0.05).toArray();
  }

  @Test
  void aFreeSurferDirectoryGivesMapsClustersAndViews() throws IOException {
    analyze("--subjects-dir @ --measure thickness --fwhm 10 --tfce --permutations 199 --residuals");
    Table clusters = Tables.read(out.resolve("d_clusters_negative.tsv"));
    assertThat(
            Stream.of("hemisphere", "size_vertices", "peak_vertex", "parcel")
                .map(c -> clusters.text(0, c)))
        .containsExactly("rh", "9", "" + PEAK, "<high>");
    assertThat(clusters.numbers("size_mm2")[0]).isEqualTo(36);
    assertThat(clusters.numbers("p_perm_mass")[0]).isEqualTo(0.005);
    assertThat(clusters.numbers("p_fwe_cluster")[0]).isEqualTo(0.005);
    assertThat(map("rh.d_tfce.mgh")[PEAK]).isNegative();
    assertThat(significant(map("rh.d_p_fwe_tfce.mgh"))).hasSizeBetween(9, 12).contains(PEAK);
    assertThat(significant(map("lh.d_p_fwe_tfce.mgh"))).isEmpty();
    assertThat(Arrays.copyOfRange(map("lh.analysis_mask.mgh"), EDGE - 1, EDGE + 2))
        .containsExactly(0, 0, 1);
    assertThat(Files.readString(out.resolve("report.html")))
        .contains("on the inflated cortex", "&lt;high&gt;", "Smith and Nichols", "262 vertices")
        .doesNotContain("vertexs", "<high>");
  }

  @ParameterizedTest
  @CsvSource({
    "--images rh lh",
    "--images lh",
    "--stack @lh.all.mgh @rh.all.mgh --stack-order @order.txt",
    "--stack @rh.all.mgh --stack-order @order.fsgd"
  })
  void everyWayOfNamingTheSameMapsGivesTheSameResult(String options) throws IOException {
    analyze("--images lh rh" + MESHES);
    float[] left = map("lh.d_stat.mgh");
    float[] right = map("rh.d_stat.mgh");
    analyze(options + MESHES);
    assertThat(map("lh.d_stat.mgh")).containsExactly(left, within(1e-3f));
    assertThat(map("rh.d_stat.mgh")).containsExactly(right, within(1e-3f));
    assertThat(Files.readAllLines(out.resolve("other_tools/scans.txt")))
        .startsWith(options.contains("stack") ? "sub-23" : "sub-0");
  }

  @Test
  void relativesOnOneHemisphereInGiftiWithinAnAnnotation() throws IOException {
    analyze(
        "--images gii --surface @fsaverage/surf/rh.white --mask @fsaverage/label/rh.aparc.annot"
            + " --repeated pair --tfce --permutations 199");
    assertThat(significant(map("d_p_fwe_tfce.func.gii"))).hasSizeLessThan(15).contains(PEAK);
    assertThat(Json.read(out.resolve("analysis.json")).get("features").asInt())
        .isEqualTo(VERTICES - 2 * EDGE);
    assertThat(Files.readString(out.resolve("other_tools/README.txt"))).contains("not independent");
  }

  @Test
  void ciftiKeepsItsSubcorticalVoxels() throws IOException {
    analyze("--images cifti --surface @fsaverage/surf/lh.white --tfce --permutations 99");
    assertThat(significant(map("d_p_fwe_tfce.dscalar.nii")))
        .containsExactly(VERTICES - 1, VERTICES);
    Table clusters = Tables.read(out.resolve("d_clusters_negative.tsv"));
    assertThat(clusters.text(0, "parcel")).isEqualTo("thalamus_left");
    assertThat(clusters.numbers("size_mm3")[0]).isEqualTo(16);
    assertThat(clusters.numbers("x_mm")[0]).isEqualTo(-7);
  }

  @Test
  void aCortexWithoutAMedialWallIsWorthAWarning() throws IOException {
    Files.copy(data.resolve("fsaverage/surf/lh.white"), data.resolve("lh.white"));
    String options = "--images lh --surface @lh.white";
    assertThat(run("analyze", options).err()).doesNotContain("Nothing marks the medial wall");
    assertThat(run("analyze", options + " --keep-zeros").err())
        .contains("Nothing marks the medial wall");
  }

  @Test
  void aStackOfVolumesAndTheWeightsForOtherTools() throws IOException {
    Grid grid = Grid.isotropic(6, 6, 4, 2);
    Images.writeSeries(
        data.resolve("all.nii.gz"), Stream.of(MAPS[1]).map(map -> new Volume(grid, map)).toList());
    analyze("--stack @all.nii.gz --stack-order @people.tsv --tfce --permutations 99");
    assertThat(significant(Images.read(out.resolve("d_p_fwe_tfce.nii.gz")).data())).contains(PEAK);
    double variance = Tables.read(out.resolve("weights.tsv")).numbers("variance")[0];
    assertThat(exported("spm_variances")).isEqualTo(variance).isNotEqualTo(1);
    assertThat(exported("r_weights")).isEqualTo(1 / variance);
    assertThat(exported("freesurfer_weights")).isEqualTo(1 / Math.sqrt(variance));
  }

  private double exported(String name) throws IOException {
    return Double.parseDouble(
        Files.readAllLines(out.resolve("other_tools/" + name + ".txt")).get(0));
  }

  @Test
  void compareAndNullCheckTakeSurfaces() {
    String parcels = " --parcels @fsaverage/label/lh.aparc.annot @fsaverage/label/rh.aparc.annot";
    Run compared = run("compare", "--images lh rh" + MESHES + parcels);
    assertThat(compared.exitCode()).as(compared.err()).isZero();
    assertThat(Tables.read(out.resolve("regions.tsv")).categories("name"))
        .hasSize(4)
        .contains("rh_low");
    Run checked = run("null-check", "--images lh rh --repeats 20" + MESHES);
    assertThat(checked.exitCode()).as(checked.err()).isZero();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--images gii | --surface lh.white rh.white",
        "--images lh | --surface lh.white rh.white",
        "--images lh --surface @small/lh.white | mesh of 144 vertices, but",
        "--images lh rh --surface @small/lh.white @fsaverage/surf/lh.white | given twice",
        "--images rh gii" + MESHES + " | given twice",
        "--images gii" + MESHES + " | the other side's name",
        "--images gii --surface @fsaverage/surf/lh.white | mesh of the same side",
        "--images lh --surface @lh.all.mgh | is not a mesh",
        "--images lh rh --surface @fsaverage/surf/lh.white | and one mesh",
        "--images lh rh --mask @fsaverage/label/lh.cortex.label @fsaverage/label/lh.cortex.label"
            + MESHES
            + " | given twice",
        "--stack @lh.all.mgh --stack-order @short.txt" + MESHES + " | holds 24 maps, but",
        "--stack @lh.all.mgh" + MESHES + " | --stack-order",
        "--images @lh.all.mgh" + MESHES + " | --stack FILE",
        "--subjects-dir @ --fwhm 15 | There is lh.thickness.fwhm10",
        "--data @thickness.tsv --tfce | --tfce needs maps"
      })
  void mistakesAreRefusedWithARemedy(String options, String words) {
    Run run = run("analyze", options);
    assertThat(run.exitCode()).isBetween(2, 66);
    assertThat(run.err()).contains(words);
    assertThat(out).isEmptyDirectory();
  }
}
