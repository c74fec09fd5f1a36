package org.motionqi.review;

import com.fasterxml.jackson.databind.DeserializationFeature;
import java.io.IOException;
import java.io.InputStream;
import org.motionqi.core.Json;

/**
 * A request that has been let in.
 *
 * @param path what follows the token, as it was sent; it never becomes the path of a file
 */
record Request(String method, String path, InputStream body) {
  /** Reads the body as a record, all of whose fields must be there. */
  <T> T read(Class<T> type, int mostBytes) {
    try {
      byte[] bytes = body.readNBytes(mostBytes + 1);
      if (bytes.length > mostBytes) {
        throw new Refusal(413, "The request is too large.");
      }
      T value =
          Json.mapper()
              .readerFor(type)
              .withFeatures(
                  DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES,
                  DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES,
                  DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES,
                  DeserializationFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
              .readValue(bytes);
      if (value == null) {
        throw Refusal.malformed("The request is empty.");
      }
      return value;
    } catch (IOException e) {
      throw Refusal.malformed("The request cannot be understood.");
    }
  }
}
