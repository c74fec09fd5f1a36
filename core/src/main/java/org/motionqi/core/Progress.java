package org.motionqi.core;

/** Receives progress and warnings from a long job, possibly from several threads. */
@Api
public interface Progress {
  /** Ignores everything. */
  Progress NONE = new Progress() {};

  /**
   * Says that {@code done} of {@code total} steps of a stage are finished; the note may be empty.
   */
  default void update(String stage, long done, long total, String note) {}

  /** Passes on something that the user should know but that does not stop the job. */
  default void warn(String message) {}
}
