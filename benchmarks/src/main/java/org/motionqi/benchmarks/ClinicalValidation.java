package org.motionqi.benchmarks;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.motionqi.annotations.simulation.Acquisition;
import org.motionqi.annotations.simulation.Family;
import org.motionqi.annotations.simulation.MotionSimulator;
import org.motionqi.annotations.simulation.Movement;
import org.motionqi.annotations.simulation.Nuisance;
import org.motionqi.annotations.simulation.ThickSlices;
import org.motionqi.annotations.simulation.Traces;
import org.motionqi.core.Parallel;
import org.motionqi.datasets.Table;
import org.motionqi.datasets.Tables;
import org.motionqi.datasets.table.TsvWriter;
import org.motionqi.imaging.Affine;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.Mask;
import org.motionqi.imaging.Resample;
import org.motionqi.imaging.Volume;
import org.motionqi.imaging.anatomy.Tissues;
import org.motionqi.imaging.io.Images;
import org.motionqi.model.Geometry;
import org.motionqi.model.GradeThresholds;
import org.motionqi.model.MapOptions;
import org.motionqi.model.MotionMapper;
import org.motionqi.model.MotionModel;
import org.motionqi.train.labelling.TraceFiles;

/**
 * Scores 2D scans, still and with simulated motion: real ones as they were acquired, and 3D heads
 * that are cut into thick slices. Each image's cortex is found in its still version. Writes a table
 * for each scan, and keeps those that are there; and beside their folder, the models' thresholds.
 *
 * <p>Arguments as for {@link Validation}. The real scans are those whose role is the given one with
 * "-2d" added.
 */
public final class ClinicalValidation {
  private static final double DEGREES = 2;
  private static final double THIN_MM = 1.4;

  /** Those that raise the score of a still 2D scan, and keep its grid. */
  private static final List<Nuisance> NUISANCES =
      List.of(Nuisance.NOISE, Nuisance.SHARPENING, Nuisance.ZERO_FILLING, Nuisance.CSF_FLOW);

  private final List<MotionModel> models;
  private final Traces traces;
  private final String person;
  private final TsvWriter table = new TsvWriter();

  private ClinicalValidation(List<MotionModel> models, Traces traces, String person) {
    this.models = models;
    this.traces = traces;
    this.person = person;
    List.of("participant_id", "kind", "movement").forEach(name -> table.column(name, name));
    models.forEach(model -> table.column("model " + model.version(), "The score"));
  }

  /** Runs the validation. */
  public static void main(String[] args) {
    Table scans = Tables.read(Path.of(args[0]));
    Traces traces = TraceFiles.read(Path.of(args[3]));
    List<MotionModel> models = Validation.models(List.of(args).subList(5, args.length));
    TsvWriter grades = new TsvWriter().column("model", "The model");
    List.of("3d", "2d").forEach(name -> grades.column(name, "Where the grade mild begins"));
    for (MotionModel model : models) {
      grades.row(
          "model " + model.version(), mild(model, Geometry.VOLUME), mild(model, Geometry.SLICES));
    }
    grades.write(Path.of(args[4]).resolveSibling("grades.tsv"));
    Parallel.forEach(
        scans.rowCount(),
        Parallel.availableThreads(),
        row -> {
          String name = scans.text(row, "file");
          Path file = Path.of(args[4]).resolve(name.replace('/', '_') + ".tsv");
          if (List.of(args[1], args[1] + "-2d").contains(scans.text(row, "role"))
              && !Files.exists(file)) {
            ClinicalValidation validation =
                new ClinicalValidation(models, traces, scans.text(row, "participant_id"));
            validation.run(
                Images.read(Path.of(args[2]).resolve(name)), name.contains("T1w"), name.hashCode());
            validation.table.write(file);
            System.err.println(file);
          }
        });
  }

  private static double mild(MotionModel model, Geometry geometry) {
    return model.gradeThresholds(geometry).map(GradeThresholds::mild).orElse(Double.NaN);
  }

  private void run(Volume scan, boolean t1, long seed) {
    Tissues tissues = Tissues.of(scan);
    if (ThickSlices.axisOf(scan.grid()).isPresent()) {
      List<Movement> movements =
          List.of(Family.NOD, Family.SHAKE, Family.JERK, Family.TREMOR, Family.DRIFT, traces);
      add("real 2D", scan, tissues, movements, seed);
      if (!t1) {
        addAsThin(scan, tissues);
      }
      return;
    }
    add("real 3D", scan, tissues, List.of(), seed);
    Sequence other = seed % 2 == 0 ? Sequence.T2 : Sequence.FLAIR;
    Volume redrawn = other.acquire(scan, tissues.brain());
    add("thickened", ThickSlices.random(seed).cut(scan), tissues, List.of(Family.NOD), seed);
    add("thickened", ThickSlices.random(~seed).cut(redrawn), tissues, List.of(traces), ~seed);
  }

  /** A stand-in for a real 3D scan of its contrast: the same axial slices, declared to be thin. */
  private void addAsThin(Volume scan, Tissues tissues) {
    Grid old = scan.grid();
    Affine squeeze = Affine.scaling(1, 1, THIN_MM / old.voxelSizeMm(2));
    Grid grid = new Grid(old.nx(), old.ny(), old.nz(), old.voxelToWorld().times(squeeze));
    score(
        "declared thin",
        "still",
        new Volume(grid, scan.data()),
        new Mask(grid, tissues.brain().data()),
        new Mask(grid, tissues.cortex().data()));
  }

  private void add(
      String kind, Volume still, Tissues tissues, List<Movement> movements, long seed) {
    Mask brain = Resample.nearest(tissues.brain(), still.grid());
    Mask cortex = Resample.nearest(tissues.cortex(), still.grid());
    score(kind, "still", still, brain, cortex);
    for (Nuisance nuisance : movements.isEmpty() ? List.<Nuisance>of() : NUISANCES) {
      score(
          "2D with a nuisance", "still", nuisance.apply(still, brain, seed).scan(), brain, cortex);
    }
    MotionSimulator simulator =
        tissues.isSkullStripped()
            ? MotionSimulator.withScalp(still, seed)
            : new MotionSimulator(still);
    for (Movement movement : movements) {
      long draw = 31 * seed + movement.label().hashCode();
      Acquisition acquisition =
          Acquisition.random(draw).withNoise(0).withShading(0).withPartialFourier(1);
      Volume moved = simulator.simulate(movement.draw(DEGREES, draw), acquisition, draw).moved();
      score(kind, movement.label(), moved, brain, cortex);
    }
  }

  private void score(String kind, String movement, Volume image, Mask brain, Mask roi) {
    List<Object> row = new ArrayList<>(List.of(person, kind, movement));
    for (MotionModel model : models) {
      MotionMapper mapper = new MotionMapper(List.of(model), MapOptions.defaults());
      row.add(mapper.map(image, brain, roi).meanIn(roi));
    }
    table.row(row);
  }
}
