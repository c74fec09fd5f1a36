package org.motionqi.cli.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.motionqi.annotations.Annotation;
import org.motionqi.annotations.AnnotationImport;
import org.motionqi.annotations.Label;
import org.motionqi.annotations.LabelMapping;
import org.motionqi.core.Json;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.Join;
import org.motionqi.datasets.Manifest;
import org.motionqi.datasets.RatingScale;
import org.motionqi.datasets.Ratings;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;
import org.motionqi.datasets.table.TsvWriter;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.io.Images;
import org.motionqi.imaging.io.Stacks;
import org.motionqi.imaging.io.Surfaces;
import org.motionqi.imaging.surface.Frames;
import org.motionqi.imaging.surface.Overlay;
import org.motionqi.model.network.Architecture;
import org.motionqi.model.network.ModelFile;
import org.motionqi.model.network.Weights;
import org.motionqi.quiqi.design.Contrast;
import org.motionqi.quiqi.design.Covariates;
import org.motionqi.quiqi.design.Design;
import org.motionqi.quiqi.design.Formula;
import org.motionqi.train.labelling.CleanSlices;

/**
 * The parsers that are fuzzed. Each may refuse its input with a {@link MotionqiException}; anything
 * else that it throws is a finding. Checksums defeat mutation, so targets do their own packing.
 */
enum Target {
  /** The last byte chooses a plain file, a gzipped one, or a pair. */
  IMAGES {
    @Override
    void parse(byte[] data, Path folder) throws IOException {
      int form = data.length == 0 ? 0 : Math.floorMod(data[data.length - 1], 3);
      Path file = folder.resolve(form == 2 ? "pair.hdr" : "image.nii");
      Files.write(file, form == 1 ? Seeds.gzip(data) : data);
      if (form == 2) {
        Files.write(folder.resolve("pair.img"), data);
      }
      attempt(() -> readAsStack(file));
      for (Volume volume : Images.readSeries(file)) {
        double size = volume.grid().voxelToWorld().inverse().determinant();
        check(Double.isFinite(size) && size != 0, "The grid cannot be inverted");
        check(volume.data().length == Images.readGrid(file).voxelCount(), "The header disagrees");
      }
    }
  },

  /**
   * A label if it starts with #, an annotation if its count is under 256, a mesh, or an overlay.
   */
  SURFACES {
    @Override
    void parse(byte[] data, Path folder) throws IOException {
      String text = new String(data, StandardCharsets.ISO_8859_1);
      boolean annotation = text.startsWith("\0\0\0") && !text.startsWith("\1", 3);
      Path file = Files.write(folder.resolve(annotation ? "lh.annot" : "lh.file"), data);
      if (text.startsWith("#")) {
        check(Arrays.stream(Surfaces.readLabel(file)).allMatch(v -> v >= 0), "A vertex is below 0");
      } else if (text.startsWith("\u00fe", 2) || text.contains("POINTSET")) {
        check(Arrays.stream(Surfaces.readMesh(file).vertexAreas()).sum() >= 0, "It has no area");
      } else {
        Overlay overlay = Surfaces.openOverlay(file);
        try (Frames frames = overlay.frames()) {
          for (int frame = 0; frame < frames.count(); frame++) {
            check(frames.read(frame).length == frames.length(), "A frame has another length");
          }
          frames.finish();
          overlay.grayordinates().ifPresent(g -> check(g.count() == frames.length(), "Miscounted"));
        }
      }
    }
  },

  /** A drawing or, if it starts with #, an ITK-SNAP label file or, with =, a list of mappings. */
  LABELS {
    @Override
    void parse(byte[] data, Path folder) throws IOException {
      Path file = Files.write(folder.resolve("labels.nrrd"), data);
      String text = new String(data, UTF_8);
      if (text.startsWith("#")) {
        LabelMapping.standard().withItkSnapNames(file);
      } else if (text.startsWith("=")) {
        LabelMapping.parse(text.substring(1).lines().toList());
      } else {
        Volume scan = Volume.zeros(Grid.isotropic(6, 6, 6, 1));
        Arrays.fill(scan.data(), 50, 170, 100);
        attempt(() -> Annotation.read(file, scan));
        LabelMapping mapping = LabelMapping.standard().with(1, Label.NO_MOTION);
        Annotation annotation =
            new AnnotationImport(file, scan)
                .addDrawing(file, mapping.with(2, Label.MOTION))
                .finish();
        for (float value : annotation.labels().data()) {
          check(value == 0 || value == 1 || value == 2, "A label is " + value);
        }
      }
    }
  },

  TABLES {
    @Override
    void parse(byte[] data, Path folder) throws IOException {
      Path file = Files.write(folder.resolve("table.csv"), data);
      Table table = Tables.read(file);
      use(table);
      attempt(() -> Manifest.read(file));
      attempt(() -> CleanSlices.read(file, 0));
      Path other = folder.resolve("other.tsv");
      if (Files.notExists(other)) {
        Files.writeString(other, "scan_id\tx\nsub-01_ses-1_T1w\t1\nsub-02_T1w\t2\nPitt_3\t3\n");
      }
      attempt(() -> Tables.join(List.of(file, other)));
      attempt(() -> Tables.join(List.of(other, file)));
      if (data.length % 16 == 0) {
        staysText(new String(data, UTF_8), folder.resolve("written.tsv"));
      }
    }
  },

  /** A whole workbook, or the XML of its one sheet. */
  WORKBOOKS {
    @Override
    void parse(byte[] data, Path folder) throws IOException {
      byte[] book = isZip(data) ? data : Seeds.workbook(data);
      use(Tables.read(Files.write(folder.resolve("table.xlsx"), book)));
    }
  },

  /** A design, and on each further line a contrast. */
  FORMULA {
    @Override
    void parse(byte[] data, Path folder) {
      String[] lines = new String(data, UTF_8).split("\n", 4);
      Formula formula = Formula.parse(lines[0]);
      Covariates covariates = Covariates.of(30);
      int k = 2;
      for (String name : formula.variables()) {
        int step = k++;
        covariates =
            name.startsWith("s") || formula.declaredCategories().contains(name)
                ? covariates.withCategories(
                    name, IntStream.range(0, 30).mapToObj(i -> "L" + i / step % 3).toList())
                : covariates.withNumbers(
                    name, IntStream.range(0, 30).mapToDouble(i -> Math.sin(i * step)).toArray());
      }
      Design design = Design.of(formula, covariates);
      for (int i = 1; i < lines.length; i++) {
        for (double[] row : Contrast.parse(lines[i], design).rows()) {
          check(Arrays.stream(row).allMatch(Double::isFinite), "A contrast is not finite");
          check(Arrays.stream(row).anyMatch(weight -> weight != 0), "A contrast is empty");
        }
      }
    }
  },

  /** A whole model file, or its model.json, which is given weights that fit. */
  MODEL {
    @Override
    void parse(byte[] data, Path folder) throws IOException {
      byte[] zip =
          isZip(data)
              ? data
              : Seeds.zip(Map.of("model.json", data, "weights.bin", new byte[weightBytes(data)]));
      ModelFile model = ModelFile.parse(zip, "model.zip");
      check(model.weights().architecture().margin() > 0, "The network has no margin");
      ModelFile again = parseOrFail(model.toBytes());
      check(again.preprocessing().equals(model.preprocessing()), "It changed when written");
    }
  };

  abstract void parse(byte[] data, Path folder) throws IOException;

  /** Whether the input was accepted. */
  boolean run(byte[] data, Path folder) throws IOException {
    try {
      parse(data, folder);
      return true;
    } catch (MotionqiException e) {
      check(String.valueOf(e.getMessage()).length() < 100_000, "The message is endless");
      return false;
    }
  }

  private static void readAsStack(Path file) {
    try (Frames frames = Stacks.open(file).frames()) {
      check(
          frames.read(frames.count() - 1).length == frames.length(), "A frame has another length");
      frames.finish();
    }
  }

  private static void use(Table table) {
    for (String column : table.columns().stream().limit(8).toList()) {
      check(table.categories(column).size() == table.rowCount(), "A column has lost rows");
      table.notes(column);
      attempt(() -> table.numbers(column));
      attempt(() -> IntStream.range(0, table.rowCount()).forEach(row -> table.path(row, column)));
    }
    attempt(
        () -> {
          Join self = Join.of(List.of(table, table));
          for (int row = 0; row < self.table().rowCount(); row++) {
            check(self.sourceRows(0)[row] == self.sourceRows(1)[row], "A row met another");
          }
        });
    String last = table.columns().get(table.columns().size() - 1);
    attempt(
        () ->
            Ratings.of(Join.of(List.of(table)), List.of(last), RatingScale.unstated(), note -> {})
                .forEach(Ratings::description));
  }

  private static void staysText(String text, Path file) {
    new TsvWriter().column("participant_id", "").column("text", "").row("a", text).write(file);
    String read;
    try {
      read = Objects.requireNonNullElse(Tables.read(file).text(0, "text"), "");
    } catch (MotionqiException e) {
      throw new AssertionError("Our own table was refused", e);
    }
    check(read.equals(text.replaceAll("[\\x00-\\x07]", "\ufffd")), "Text changed when written");
  }

  private static ModelFile parseOrFail(byte[] zip) {
    try {
      return ModelFile.parse(zip, "written.zip");
    } catch (MotionqiException e) {
      throw new AssertionError("Our own model was refused", e);
    }
  }

  private static int weightBytes(byte[] json) {
    try {
      JsonNode node = Json.mapper().readTree(json).path("architecture");
      Architecture architecture = Json.mapper().treeToValue(node, Architecture.class);
      return architecture == null ? 0 : Math.min(Weights.byteCount(architecture), 1 << 16);
    } catch (IOException | IllegalArgumentException e) {
      return 0;
    }
  }

  private static boolean isZip(byte[] data) {
    return data.length > 1 && data[0] == 'P' && data[1] == 'K';
  }

  private static void attempt(Runnable step) {
    try {
      step.run();
    } catch (MotionqiException e) {
      check(e.getMessage() != null, "A refusal has no message");
    }
  }

  private static void check(boolean condition, String fault) {
    if (!condition) {
      throw new AssertionError(fault);
    }
  }
}
