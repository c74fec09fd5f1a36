package org.motionqi.infer;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.motionqi.core.Api;
import org.motionqi.model.MapOptions;
import org.motionqi.model.MotionModel;

/** What decides a scan's score. Immutable. */
@Api
public final class ScoreOptions {
  private static final String SHIPPED = "shipped";

  private final List<MotionModel> models;
  private final List<String> modelSources;
  private final Roi roi;
  private final MapOptions mapping;

  private ScoreOptions(
      List<MotionModel> models, List<String> modelSources, Roi roi, MapOptions mapping) {
    this.models = List.copyOf(models);
    this.modelSources = List.copyOf(modelSources);
    this.roi = roi;
    this.mapping = mapping;
  }

  /** The shipped model, {@link Roi#AUTO}, no dropout and one thread. */
  public static ScoreOptions defaults() {
    return new ScoreOptions(List.of(), List.of(SHIPPED), Roi.AUTO, MapOptions.defaults());
  }

  /** Averages the maps of these models; none means the shipped one. */
  public ScoreOptions withModels(List<MotionModel> values) {
    return new ScoreOptions(values, values.isEmpty() ? List.of(SHIPPED) : List.of(), roi, mapping);
  }

  /**
   * Reads models and averages their maps; none means the shipped one. Each path is a model file, an
   * output folder of training, which stands for all its folds, or the word {@code shipped}.
   */
  public ScoreOptions withModelFiles(List<Path> paths) {
    return withModelNames(paths.stream().map(Path::toString).toList());
  }

  /**
   * As {@link #withModelFiles}, from text, which may also name a version: {@code shipped:1.0}. In a
   * job, {@code shipped} alone is the shipped model that the output folder was begun with, if any.
   */
  public ScoreOptions withModelNames(List<String> names) {
    List<MotionModel> read = new ArrayList<>();
    List<String> sources = new ArrayList<>();
    for (String name : names) {
      boolean versioned = name.startsWith(SHIPPED + ":");
      if (versioned || (name.equals(SHIPPED) && !Files.exists(Path.of(name)))) {
        read.add(
            versioned
                ? MotionModel.shipped(name.substring(SHIPPED.length() + 1))
                : MotionModel.shipped());
        sources.add(name);
        continue;
      }
      for (Path file : ModelFolders.modelFiles(Path.of(name))) {
        read.add(MotionModel.read(file));
        sources.add(file.toAbsolutePath().toString());
      }
    }
    return read.isEmpty() ? withModels(read) : new ScoreOptions(read, sources, roi, mapping);
  }

  /** Takes the mean over this region. */
  public ScoreOptions withRoi(Roi value) {
    return new ScoreOptions(models, modelSources, value, mapping);
  }

  /** Sets the dropout samples, the overlap, the seed and the threads. */
  public ScoreOptions withMapping(MapOptions value) {
    return new ScoreOptions(models, modelSources, roi, value);
  }

  /** Works on at most this many threads. Results do not depend on their number. */
  public ScoreOptions withThreads(int count) {
    return withMapping(mapping.withThreads(count));
  }

  /** The models whose maps are averaged. */
  public List<MotionModel> models() {
    return models.isEmpty() ? List.of(MotionModel.shipped()) : models;
  }

  /**
   * Each model's absolute path, or its name if it is shipped; empty if they were given in memory.
   */
  public List<String> modelSources() {
    return modelSources;
  }

  public Roi roi() {
    return roi;
  }

  public MapOptions mapping() {
    return mapping;
  }
}
