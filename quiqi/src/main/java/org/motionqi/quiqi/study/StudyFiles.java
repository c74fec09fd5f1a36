package org.motionqi.quiqi.study;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Api;
import org.motionqi.core.Immutable;
import org.motionqi.core.MotionqiException;
import org.motionqi.datasets.Declarations;
import org.motionqi.quiqi.study.freesurfer.Subjects;
import org.motionqi.quiqi.study.maps.MapSettings;

/**
 * Where a study's covariates and data are. Immutable: each {@code with} method returns a changed
 * copy.
 *
 * <pre>{@code
 * StudyFiles.table(participants).withTable(scores).withData(thickness)
 * StudyFiles.table(participants).withImages("image").withMask(greyMatter)
 * StudyFiles.table(participants).withImages("lh", "rh").withSurface(left).withSurface(right)
 * }</pre>
 */
@Api
public final class StudyFiles extends Immutable<StudyFiles> {
  List<Path> tables = List.of();
  List<String> idColumns = List.of();
  List<Path> data = List.of();
  List<String> features = List.of();
  List<String> excludedFeatures = List.of();
  boolean averageHemispheres;
  boolean keepZeros;
  List<String> imageColumns = List.of();
  List<Path> stacks = List.of();
  private @Nullable Path stackOrder;
  private @Nullable Subjects subjects;
  private List<String> conditions = List.of();
  Declarations declarations = Declarations.NONE;
  List<Path> surfaces = List.of();
  private List<Path> parcels = List.of();
  private List<Path> masks = List.of();
  private Path temporaryFolder = Path.of(System.getProperty("java.io.tmpdir"));

  private StudyFiles() {}

  /** Starts from the table whose order and spelling of identifiers the results follow. */
  public static StudyFiles table(Path file) {
    return new StudyFiles().withTable(file);
  }

  /** Adds a table of covariates or motion indices. */
  public StudyFiles withTable(Path file) {
    return change(copy -> copy.tables = plus(tables, file));
  }

  /** Adds a name for identifier columns, where the usual names do not find them. */
  public StudyFiles withIdColumn(String column) {
    return change(copy -> copy.idColumns = plus(idColumns, column));
  }

  /** Adds a table whose numeric columns are features. */
  public StudyFiles withData(Path file) {
    return change(copy -> copy.data = plus(data, file));
  }

  /** Adds a pattern, with {@code *} and {@code ?}, for the columns that are features. */
  public StudyFiles withFeatures(String glob) {
    return change(copy -> copy.features = plus(features, glob));
  }

  /** Adds a pattern for columns that are not features. */
  public StudyFiles withoutFeatures(String glob) {
    return change(copy -> copy.excludedFeatures = plus(excludedFeatures, glob));
  }

  /** Replaces each pair of left and right columns by its mean. */
  public StudyFiles withHemispheresAveraged(boolean average) {
    return change(copy -> copy.averageHemispheres = average);
  }

  /** Takes a thickness of 0 as a measurement, and not as the mark of a missing region or vertex. */
  public StudyFiles withZerosKept(boolean keep) {
    return change(copy -> copy.keepZeros = keep);
  }

  /** Analyses the images that a column names, with paths relative to its table. */
  public StudyFiles withImages(String column) {
    return change(copy -> copy.imageColumns = List.of(column));
  }

  /** Analyses values on a surface, with a column for the files of each hemisphere. */
  public StudyFiles withImages(String left, String right) {
    return change(copy -> copy.imageColumns = List.of(left, right));
  }

  /**
   * Analyses the maps of one file, or of one for each hemisphere. Results follow their order.
   *
   * @param order names the scan of each map in turn: a list, an FSGD file or a table
   */
  public StudyFiles withStack(Path order, List<Path> files) {
    return change(
        copy -> {
          copy.stackOrder = order;
          copy.stacks = List.copyOf(files);
        });
  }

  /**
   * Analyses the files {@code SUBJECT/surf/?h.MEASURE.fwhmFWHM.TEMPLATE.mgh} of FreeSurfer's {@code
   * recon-all -qcache}, on the template's white surface unless there are other surfaces.
   */
  public StudyFiles withSubjectsFolder(Path folder, String measure, int fwhm, String template) {
    return withSubjects(
        Subjects.in(folder).withMeasure(measure).withMaps(fwhm).withTemplate(template));
  }

  /** Takes regions, maps or only columns such as the Euler number from FreeSurfer's results. */
  public StudyFiles withSubjects(Subjects results) {
    return change(copy -> copy.subjects = results);
  }

  /** Keeps only the rows that meet a condition, such as {@code age < 12 and site != NYU}. */
  public StudyFiles where(String condition) {
    return change(copy -> copy.conditions = plus(conditions, condition));
  }

  /**
   * Declares a code for no answer: {@code 999} in every column, or {@code income=777,999} in one.
   */
  public StudyFiles withMissing(String code) {
    return change(
        copy ->
            copy.declarations =
                new Declarations(
                    plus(declarations.missing(), code),
                    declarations.asIs(),
                    declarations.merged()));
  }

  /** Says that a column's values are real, though they look like codes, slips or a failed join. */
  public StudyFiles withColumnAsIs(String column) {
    return change(
        copy ->
            copy.declarations =
                new Declarations(
                    declarations.missing(),
                    plus(declarations.asIs(), column),
                    declarations.merged()));
  }

  /** Makes several levels of a column one, under the first spelling: {@code sex=M,Male}. */
  public StudyFiles withLevelsMerged(String levels) {
    return change(
        copy ->
            copy.declarations =
                new Declarations(
                    declarations.missing(),
                    declarations.asIs(),
                    plus(declarations.merged(), levels)));
  }

  /** Adds the mesh of a hemisphere, as FreeSurfer geometry or GIFTI. The maps then lie on it. */
  public StudyFiles withSurface(Path file) {
    return change(copy -> copy.surfaces = plus(surfaces, file));
  }

  /**
   * Adds a hemisphere's parcels, or the whole brain's, by which the peaks of clusters are named.
   */
  public StudyFiles withParcels(Path file) {
    return change(copy -> copy.parcels = plus(parcels, file));
  }

  /**
   * Adds a mask, to be analysed on its own. Without one: voxels finite and not 0 in most images.
   */
  public StudyFiles withMask(Path file) {
    return change(copy -> copy.masks = plus(masks, file));
  }

  /** Where image data go that are too large for memory. */
  public StudyFiles withTemporaryFolder(Path folder) {
    return change(copy -> copy.temporaryFolder = folder);
  }

  /** Whether the features are voxels or vertices. */
  boolean hasMaps() {
    return !imageColumns.isEmpty() || !stacks.isEmpty() || hasSubjectMaps();
  }

  private boolean hasSubjectMaps() {
    return subjects != null && subjects.hasMaps();
  }

  boolean hasRegions() {
    return subjects != null && subjects.hasRegions();
  }

  RowFilter filter() {
    return new RowFilter(conditions);
  }

  Optional<Path> stackOrder() {
    return Optional.ofNullable(stackOrder);
  }

  Optional<Subjects> subjects() {
    return Optional.ofNullable(subjects);
  }

  MapSettings mapSettings() {
    return new MapSettings(masks, parcels, keepZeros, temporaryFolder);
  }

  /** The files that are named one by one. */
  List<Path> named() {
    return Stream.of(tables, data, stacks, stackOrder().stream().toList(), surfaces, parcels, masks)
        .flatMap(List::stream)
        .toList();
  }

  /** Refuses options that contradict each other. */
  void check() {
    boolean tabular = !data.isEmpty() || !features.isEmpty() || hasRegions();
    if (!hasMaps() && !tabular) {
      throw MotionqiException.usage(
          "There is nothing to analyse. Give --data TABLE, --images COLUMN, --stack FILE or"
              + " --subjects-dir DIR with --regions aparc (regions) or --fwhm 10 (vertices).");
    }
    boolean onSurface = !surfaces.isEmpty() || hasSubjectMaps();
    if (hasMaps() && (tabular || averageHemispheres || !excludedFeatures.isEmpty())) {
      throw MotionqiException.usage(
          "--images does not go with --data or the other options for table data. Run two analyses.");
    }
    if (!hasMaps() && !masks.isEmpty()) {
      throw MotionqiException.usage("--mask needs --images. For table data, use --features.");
    }
    if (!hasMaps() && onSurface && parcels.isEmpty()) {
      throw MotionqiException.usage(
          "--surface needs --images or --stack. To draw a table's regions on it, give --parcels too.");
    }
    if ((imageColumns.isEmpty() ? 0 : 1) + (stacks.isEmpty() ? 0 : 1) + (hasSubjectMaps() ? 1 : 0)
        > 1) {
      throw MotionqiException.usage(
          "Give only one of --images, --stack and --subjects-dir with --fwhm.");
    }
    if (surfaces.size() > 2 || stacks.size() > 2) {
      throw MotionqiException.usage(
          "--surface and --stack take one file for each hemisphere, so one is given twice.");
    }
    if (!onSurface
        && !hasRegions()
        && (imageColumns.size() > 1 || stacks.size() > 1 || !parcels.isEmpty())) {
      throw MotionqiException.usage(
          "Maps of two hemispheres, and --parcels, need the meshes. Give --surface lh.white rh.white.");
    }
  }

  void addTo(ObjectNode json) {
    tables.stream().map(Path::toString).forEach(json.putArray("table")::add);
    idColumns.forEach(json.putArray("id")::add);
    declarations.missing().forEach(code -> json.withArrayProperty("missing").add(code));
    declarations.asIs().forEach(column -> json.withArrayProperty("as_is").add(column));
    declarations.merged().forEach(levels -> json.withArrayProperty("merge_levels").add(levels));
    if (!conditions.isEmpty()) {
      conditions.forEach(json.putArray("where")::add);
    }
    subjects().ifPresent(results -> results.addTo(json));
    if (hasSubjectMaps() || !surfaces.isEmpty() || !parcels.isEmpty()) {
      surfaces.stream().map(Path::toString).forEach(json.putArray("surface")::add);
      parcels.stream().map(Path::toString).forEach(json.putArray("parcels")::add);
      json.put("keep_zeros", keepZeros);
    }
    if (hasMaps()) {
      addMapsTo(json);
      masks.stream().map(Path::toString).forEach(json.putArray("mask")::add);
    } else {
      data.stream().map(Path::toString).forEach(json.putArray("data")::add);
      features.forEach(json.putArray("features")::add);
      excludedFeatures.forEach(json.putArray("exclude_features")::add);
      json.put("average_hemispheres", averageHemispheres).put("keep_zeros", keepZeros);
    }
  }

  private void addMapsTo(ObjectNode json) {
    if (stackOrder != null) {
      stacks.stream().map(Path::toString).forEach(json.putArray("stack")::add);
      json.put("stack_order", stackOrder.toString());
    } else if (!imageColumns.isEmpty()) {
      json.put("images", String.join(",", imageColumns));
    }
  }
}
