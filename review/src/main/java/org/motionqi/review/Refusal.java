package org.motionqi.review;

/** A request that is not carried out, with its HTTP status and a sentence for the page. */
final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final int status;

  Refusal(int status, String message) {
    super(message);
    this.status = status;
  }

  static Refusal malformed(String message) {
    return new Refusal(400, message);
  }

  static Refusal notFound() {
    return new Refusal(404, "There is no such thing in this review.");
  }

  /** The page's idea of the saved work is out of date. */
  static Refusal conflict(String message) {
    return new Refusal(409, message);
  }

  int status() {
    return status;
  }
}
