package org.motionqi.infer.archive;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Arrays;
import org.motionqi.core.Json;
import org.motionqi.datasets.discovery.ImageContrast;
import org.motionqi.datasets.names.BidsName;
import org.motionqi.model.network.Precision;

/** Gives the saved plans and results of earlier releases the keys that have been added since. */
final class OlderDocuments {
  private OlderDocuments() {}

  /** The value of a document, completed in place. */
  static JsonNode value(JsonNode document, Class<?> type) {
    JsonNode value = document.path("value");
    if (type == SavedOutcome.class && value instanceof ObjectNode saved) {
      saved.putIfAbsent(
          "motionqi_version", saved.textNode(document.path("motionqi_version").asText()));
      saved.putIfAbsent("kind", saved.nullNode());
      saved.putIfAbsent("gradable", saved.booleanNode(false));
      saved.putIfAbsent("voxel_size", saved.nullNode());
      saved.putIfAbsent("peak", saved.nullNode());
      saved.putIfAbsent("precision", saved.textNode(Precision.FLOAT32.name()));
    }
    if (type == Plan.class && value instanceof ObjectNode plan) {
      plan.putIfAbsent("grading", Json.mapper().valueToTree(Grading.NONE));
      plan.putIfAbsent("skipped", plan.objectNode());
      for (JsonNode node : value.at("/settings/models")) {
        if (node instanceof ObjectNode model && !model.has("any_contrast")) {
          model.put("any_contrast", false);
        }
      }
      for (JsonNode node : value.path("scans")) {
        if (node instanceof ObjectNode scan && !scan.has("contrast")) {
          String suffix = BidsName.parse(scan.path("scan_id").asText()).suffix();
          scan.putNull("contrast").putArray("later_echoes");
          Arrays.stream(ImageContrast.values())
              .filter(contrast -> contrast.label().equals(suffix))
              .forEach(contrast -> scan.put("contrast", contrast.name()));
        }
      }
    }
    return value;
  }
}
