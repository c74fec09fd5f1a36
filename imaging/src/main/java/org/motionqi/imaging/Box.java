package org.motionqi.imaging;

/** A block of voxels: its first corner and its size. It may reach outside a grid. */
public record Box(int x, int y, int z, int nx, int ny, int nz) {
  /** The box with a margin added on every side. */
  public Box grow(int voxels) {
    return new Box(
        x - voxels, y - voxels, z - voxels, nx + 2 * voxels, ny + 2 * voxels, nz + 2 * voxels);
  }

  /** The voxels in both boxes, which may be none. */
  public Box intersect(Box other) {
    int x0 = Math.max(x, other.x);
    int y0 = Math.max(y, other.y);
    int z0 = Math.max(z, other.z);
    return new Box(
        x0,
        y0,
        z0,
        Math.max(0, Math.min(x + nx, other.x + other.nx) - x0),
        Math.max(0, Math.min(y + ny, other.y + other.ny) - y0),
        Math.max(0, Math.min(z + nz, other.z + other.nz) - z0));
  }

  public int voxelCount() {
    return Math.multiplyExact(Math.multiplyExact(nx, ny), nz);
  }

  /** The smallest box that holds both. An empty one has no place. */
  public Box union(Box other) {
    if (voxelCount() == 0 || other.voxelCount() == 0) {
      return voxelCount() == 0 ? other : this;
    }
    int x0 = Math.min(x, other.x);
    int y0 = Math.min(y, other.y);
    int z0 = Math.min(z, other.z);
    return new Box(
        x0,
        y0,
        z0,
        Math.max(x + nx, other.x + other.nx) - x0,
        Math.max(y + ny, other.y + other.ny) - y0,
        Math.max(z + nz, other.z + other.nz) - z0);
  }

  /** The same box, moved by so many voxels. */
  public Box shifted(int dx, int dy, int dz) {
    return new Box(x + dx, y + dy, z + dz, nx, ny, nz);
  }

  /** The same voxels, counted from the corner of another box, as in an image cropped to that. */
  public Box relativeTo(Box other) {
    return shifted(-other.x, -other.y, -other.z);
  }
}
