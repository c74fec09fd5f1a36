package org.motionqi.annotations.simulation;

/** A kind of head movement. */
public enum Family {
  /** The head tips up or down for a few seconds and returns. */
  NOD,
  /** The head turns from side to side, one to three times, and returns. */
  SHAKE,
  /** The head sinks or turns slowly and does not return. */
  DRIFT,
  /** The head oscillates for long stretches. */
  TREMOR,
  /** The head moves suddenly and stays where it lands. */
  JERK
}
