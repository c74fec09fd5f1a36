package org.motionqi.datasets.discovery;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.motionqi.core.Immutable;
import org.motionqi.datasets.ManifestRow;

/** A scan that was found. Its image has not been opened, and may be absent or damaged. */
public final class Scan extends Immutable<Scan> {
  private final List<Path> files;
  private String scanId;
  private String participantId;
  private @Nullable ImageContrast contrast;
  private @Nullable Path segmentation;
  private Map<String, String> metadata = Map.of();

  private Scan(String scanId, String participantId, List<Path> files) {
    this.scanId = scanId;
    this.participantId = participantId;
    this.files = List.copyOf(files);
  }

  /** A scan in one file or DICOM folder, or in one file for each echo. */
  public static Scan of(String scanId, String participantId, List<Path> files) {
    if (files.isEmpty()) {
      throw new IllegalArgumentException("A scan has at least one file");
    }
    return new Scan(scanId, participantId, files);
  }

  /** The file's name less its extension, made unique among those found and safe as a file name. */
  public String scanId() {
    return scanId;
  }

  /** The BIDS or FreeSurfer subject; else the name less a suffix such as _T1w, or its folder. */
  public String participantId() {
    return participantId;
  }

  /** The image file, the header of a pair, or a DICOM folder; of several echoes, the first. */
  public Path image() {
    return files.get(0);
  }

  /** The {@link #image}, and after it any later echoes that have files of their own. */
  public List<Path> files() {
    return files;
  }

  /** The contrast that its name, its sidecar or the user states. */
  public Optional<ImageContrast> contrast() {
    return Optional.ofNullable(contrast);
  }

  /** The FreeSurfer segmentation that was made from this scan. */
  public Optional<Path> segmentation() {
    return Optional.ofNullable(segmentation);
  }

  /** The site in {@code participants.tsv}, or else the sidecar's institution. */
  public Optional<String> site() {
    return Optional.ofNullable(metadata.getOrDefault("site", metadata.get("InstitutionName")));
  }

  /** The scanner in the sidecars, such as {@code Siemens Prisma 3 T}. */
  public Optional<String> scanner() {
    String tesla = metadata.get("MagneticFieldStrength");
    String name =
        Stream.of(
                metadata.getOrDefault("Manufacturer", ""),
                metadata.getOrDefault("ManufacturersModelName", ""),
                tesla == null ? "" : tesla.replaceFirst("(\\.0)? ?T?$", "") + " T")
            .filter(part -> !part.isEmpty())
            .collect(Collectors.joining(" "));
    return name.isEmpty() ? Optional.empty() : Optional.of(name);
  }

  /**
   * The sidecars' fields on site, scanner and kind of acquisition under their BIDS names, after
   * inheritance.
   */
  public Map<String, String> metadata() {
    return metadata;
  }

  /** This scan as a row of a manifest, which holds only the first of several echoes. */
  public ManifestRow toManifestRow() {
    return ManifestRow.of(participantId, image()).withScanId(scanId).withSegmentation(segmentation);
  }

  /** This scan under other identifiers. */
  public Scan withIds(String newScanId, String newParticipantId) {
    return change(copy -> copy.scanId = newScanId)
        .change(copy -> copy.participantId = newParticipantId);
  }

  /** This scan with another segmentation, or none. */
  public Scan withSegmentation(@Nullable Path file) {
    return change(copy -> copy.segmentation = file);
  }

  /** This scan with a stated contrast, or none. */
  public Scan withContrast(@Nullable ImageContrast value) {
    return change(copy -> copy.contrast = value);
  }

  Scan withMetadata(Map<String, String> fields) {
    return change(copy -> copy.metadata = Map.copyOf(fields));
  }

  @Override
  public String toString() {
    return scanId + " (" + image() + ")";
  }
}
