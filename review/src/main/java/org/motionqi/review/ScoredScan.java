package org.motionqi.review;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A row of {@code scores.tsv}.
 *
 * @param number the row, by which the page asks for the scan
 * @param echoFiles the number of files, from the source on, whose echoes were combined
 * @param score NaN if the scan failed
 * @param site the site, or else the scanner; like all after it, empty if unknown
 * @param kind {@code 2D} or {@code 3D}; only the scores of one kind can be compared
 * @param grade the grade in the table
 * @param remarks the warnings, or why the scan failed
 */
record ScoredScan(
    int number,
    String id,
    String participant,
    Path source,
    int echoFiles,
    double score,
    @Nullable Path map,
    @Nullable Path roi,
    String site,
    String contrast,
    String kind,
    String grade,
    String remarks) {

  boolean isScored() {
    return Double.isFinite(score);
  }
}
