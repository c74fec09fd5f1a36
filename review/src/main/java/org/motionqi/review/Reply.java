package org.motionqi.review;

import com.fasterxml.jackson.core.JsonProcessingException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import org.motionqi.core.AtomicFiles.Content;
import org.motionqi.core.Json;

/** An answer's headers and body. */
record Reply(Map<String, String> headers, long length, Content body) {
  private static final String TYPE = "Content-Type";
  private static final String BINARY = "application/octet-stream";

  /** The header that describes a body of voxels, in JSON. */
  private static final String FACTS = "X-Facts";

  static Reply of(String type, byte[] bytes) {
    return new Reply(Map.of(TYPE, type), bytes.length, out -> out.write(bytes));
  }

  static Reply json(Object value) {
    try {
      return of("application/json", Json.mapper().writeValueAsBytes(value));
    } catch (JsonProcessingException e) {
      throw new IllegalArgumentException(e);
    }
  }

  /** Voxels that are made as they are sent. The facts hold no text of the user's. */
  static Reply voxels(Object facts, long length, Content body) {
    return new Reply(Map.of(TYPE, BINARY, FACTS, text(facts)), length, body);
  }

  /** One byte for each voxel, mostly zeros, which are worth packing. */
  static Reply sparseVoxels(Object facts, byte[] voxels) {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    Deflater deflater = new Deflater(Deflater.BEST_SPEED);
    try (OutputStream out = new DeflaterOutputStream(packed, deflater, 1 << 16)) {
      out.write(voxels);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      deflater.end();
    }
    return new Reply(
        Map.of(TYPE, BINARY, FACTS, text(facts), "Content-Encoding", "deflate"),
        packed.size(),
        packed::writeTo);
  }

  private static String text(Object facts) {
    return Json.mapper().valueToTree(facts).toString();
  }
}
