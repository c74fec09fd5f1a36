package org.motionqi.datasets.discovery;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.motionqi.datasets.ManifestRow;

/** A scan that was found. Its image has not been opened, and may be absent or damaged. */
public final class Scan {
  private final String scanId;
  private final String participantId;
  private final List<Path> files;
  private final @Nullable ImageContrast contrast;
  private final @Nullable Path segmentation;
  private final Map<String, String> metadata;

  private Scan(
      String scanId,
      String participantId,
      List<Path> files,
      @Nullable ImageContrast contrast,
      @Nullable Path segmentation,
      Map<String, String> metadata) {
    this.scanId = scanId;
    this.participantId = participantId;
    this.files = List.copyOf(files);
    this.contrast = contrast;
    this.segmentation = segmentation;
    this.metadata = Map.copyOf(metadata);
  }

  /** A scan in one file or DICOM folder, or in one file for each echo. */
  public static Scan of(String scanId, String participantId, List<Path> files) {
    if (files.isEmpty()) {
      throw new IllegalArgumentException("A scan has at least one file");
    }
    return new Scan(scanId, participantId, files, null, null, Map.of());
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

  /** The sidecars' fields on site and scanner under their BIDS names, after inheritance. */
  public Map<String, String> metadata() {
    return metadata;
  }

  /** This scan as a row of a manifest, which holds only the first of several echoes. */
  public ManifestRow toManifestRow() {
    return ManifestRow.of(participantId, image()).withScanId(scanId).withSegmentation(segmentation);
  }

  /** This scan under other identifiers. */
  public Scan withIds(String newScanId, String newParticipantId) {
    return new Scan(newScanId, newParticipantId, files, contrast, segmentation, metadata);
  }

  /** This scan with another segmentation, or none. */
  public Scan withSegmentation(@Nullable Path file) {
    return new Scan(scanId, participantId, files, contrast, file, metadata);
  }

  /** This scan with a stated contrast, or none. */
  public Scan withContrast(@Nullable ImageContrast value) {
    return new Scan(scanId, participantId, files, value, segmentation, metadata);
  }

  Scan withMetadata(Map<String, String> fields) {
    return new Scan(scanId, participantId, files, contrast, segmentation, fields);
  }

  @Override
  public String toString() {
    return scanId + " (" + image() + ")";
  }
}
