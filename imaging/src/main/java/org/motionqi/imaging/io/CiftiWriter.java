package org.motionqi.imaging.io;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.motionqi.core.AtomicFiles;
import org.motionqi.imaging.Grid;
import org.motionqi.imaging.surface.Grayordinates;
import org.motionqi.imaging.surface.Grayordinates.Structure;
import org.motionqi.imaging.surface.Hemisphere;
import org.motionqi.imaging.surface.OverlayFormat;

/** Writes maps as CIFTI-2 dense scalars of single precision. */
record CiftiWriter(Grayordinates grayordinates) implements OverlayFormat {
  private static final int DENSE_SCALARS = 3006;
  private static final int EXTENSION_START = NiftiReader.NIFTI2_BYTES + 4;

  @Override
  public String extension() {
    return ".dscalar.nii";
  }

  @Override
  public void write(Path file, List<float[]> maps, String name, Optional<Hemisphere> hemisphere) {
    byte[] xml = xml(name, maps.size()).getBytes(StandardCharsets.UTF_8);
    int extension = (8 + xml.length + 15) / 16 * 16;
    int offset = EXTENSION_START + extension;
    int length = grayordinates.count();
    byte[] bytes = new byte[offset + Float.BYTES * length * maps.size()];
    ByteBuffer out = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    out.putInt(NiftiReader.NIFTI2_BYTES).put("n+2\0\r\n\032\n".getBytes(StandardCharsets.US_ASCII));
    out.putShort((short) 16).putShort((short) Float.SIZE);
    for (long dim : new long[] {6, 1, 1, 1, 1, maps.size(), length, 1}) {
      out.putLong(dim);
    }
    for (int axis = 0; axis < 8; axis++) {
      out.putDouble(104 + 8 * axis, 1);
    }
    out.putLong(168, offset).putDouble(176, 1).putInt(500, 10).putInt(504, DENSE_SCALARS);
    out.put(508, "ConnDenseScalar".getBytes(StandardCharsets.US_ASCII));
    out.put(NiftiReader.NIFTI2_BYTES, (byte) 1).position(EXTENSION_START);
    out.putInt(extension).putInt(CiftiReader.EXTENSION_CODE).put(xml).position(offset);
    for (int k = 0; k < length; k++) {
      for (float[] map : maps) {
        out.putFloat(map[k]);
      }
    }
    AtomicFiles.write(file, stream -> Gzip.write(bytes, bytes.length, stream));
  }

  private String xml(String name, int maps) {
    StringBuilder xml = new StringBuilder("<CIFTI Version=\"2\"><Matrix>\n");
    xml.append(axis(0, "CIFTI_INDEX_TYPE_SCALARS"));
    for (int k = 1; k <= maps; k++) {
      xml.append("<NamedMap><MapName>").append(Xml.escape(maps == 1 ? name : name + " " + k));
      xml.append("</MapName></NamedMap>\n");
    }
    xml.append("</MatrixIndicesMap>\n").append(axis(1, CiftiReader.BRAIN_MODELS));
    grayordinates.grid().ifPresent(grid -> appendVolume(xml, grid));
    int offset = 0;
    for (Structure structure : grayordinates.structures()) {
      xml.append("<BrainModel IndexOffset=\"").append(offset);
      xml.append("\" IndexCount=\"").append(structure.indices().length);
      xml.append("\" BrainStructure=\"").append(CiftiReader.STRUCTURE);
      xml.append(Xml.escape(structure.name())).append("\" ModelType=\"CIFTI_MODEL_TYPE_");
      appendIndices(xml, structure);
      xml.append("</BrainModel>\n");
      offset += structure.indices().length;
    }
    return xml.append("</MatrixIndicesMap>\n</Matrix></CIFTI>\n").toString();
  }

  private static String axis(int axis, String type) {
    return "<MatrixIndicesMap AppliesToMatrixDimension=\""
        + axis
        + "\" IndicesMapToDataType=\""
        + type
        + "\">\n";
  }

  private static void appendVolume(StringBuilder xml, Grid grid) {
    xml.append("<Volume VolumeDimensions=\"");
    xml.append(grid.nx()).append(',').append(grid.ny()).append(',').append(grid.nz());
    xml.append("\"><TransformationMatrixVoxelIndicesIJKtoXYZ MeterExponent=\"-3\">");
    for (int k = 0; k < 12; k++) {
      xml.append(grid.voxelToWorld().get(k / 4, k % 4)).append(' ');
    }
    xml.append("0 0 0 1</TransformationMatrixVoxelIndicesIJKtoXYZ></Volume>\n");
  }

  private void appendIndices(StringBuilder xml, Structure structure) {
    if (structure.meshVertices() > 0) {
      xml.append("SURFACE\" SurfaceNumberOfVertices=\"").append(structure.meshVertices());
      xml.append("\"><VertexIndices>");
      for (int vertex : structure.indices()) {
        xml.append(vertex).append(' ');
      }
      xml.append("</VertexIndices>");
      return;
    }
    Grid grid = grayordinates.grid().orElseThrow();
    xml.append("VOXELS\"><VoxelIndicesIJK>");
    for (int voxel : structure.indices()) {
      xml.append(voxel % grid.nx()).append(' ').append(voxel / grid.nx() % grid.ny()).append(' ');
      xml.append(voxel / (grid.nx() * grid.ny())).append('\n');
    }
    xml.append("</VoxelIndicesIJK>");
  }
}
