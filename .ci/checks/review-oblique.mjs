// Stores an upright phantom again as an oblique, left-handed, anisotropic scan with four very bright
// voxels. Argument: FILE. It shares no code with motionqi, so that it can judge where strokes land.
import assert from "node:assert/strict";
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import zlib from "node:zlib";

const [COS, SIN] = [Math.cos(0.3), Math.sin(0.3)];

/** The stored axes run to the back, up and to the right, turned by 17° about the vertical. */
const STEPS_MM = [[1.3 * SIN, -1.3 * COS, 0], [0, 0, 3], [1.6 * COS, 1.6 * SIN, 0]];

export const world = (voxel) => [0, 1, 2].map((row) => voxel.reduce((sum, at, axis) => sum + at * STEPS_MM[axis][row], 0));

/** For each plane: the stored axis across it, and the only two bright voxels of a slice, the lower on screen first. */
export function marks(size) {
  const [i, j, k] = size.map((n) => n >> 1);
  const from = [i + 2, j - 1, k - 2];
  return {
    axial: { axis: 1, from, to: [i - 3, j - 1, k + 4] },
    coronal: { axis: 0, from, to: [i + 2, j + 2, k + 4] },
    sagittal: { axis: 2, from, to: [i - 3, j + 2, k - 2] },
  };
}

export function readNifti(file) {
  const bytes = zlib.gunzipSync(fs.readFileSync(file));
  const size = [42, 44, 46].map((at) => bytes.readInt16LE(at));
  const data = Uint8Array.from(bytes.subarray(352));
  const values = { 2: data, 16: data.length % 4 || new Float32Array(data.buffer) }[bytes.readInt16LE(70)];
  const voxel = (index) => [index % size[0], Math.floor(index / size[0]) % size[1], Math.floor(index / size[0] / size[1])];
  return { header: bytes.subarray(0, 352), sform: bytes.subarray(280, 328), size, values, voxel };
}

function makeOblique(file) {
  const { header, size: [nx, ny, nz], values } = readNifti(file);
  const [a, b, c] = STEPS_MM;
  const determinant = [0, 1, 2].reduce((sum, r) => sum + a[r] * (b[(r + 1) % 3] * c[(r + 2) % 3] - b[(r + 2) % 3] * c[(r + 1) % 3]), 0);
  assert.ok(determinant < 0, "the scan is left-handed");
  const size = [ny, nz >> 1, nx];
  const index = ([i, j, k]) => (k * size[1] + j) * size[0] + i;
  const stored = new Float32Array(size[0] * size[1] * size[2]);
  for (let k = 0; k < size[2]; k++) {
    for (let j = 0; j < size[1]; j++) {
      for (let i = 0; i < size[0]; i++) stored[index([i, j, k])] = values[(2 * j * ny + ny - 1 - i) * nx + k];
    }
  }
  for (const { from, to } of Object.values(marks(size))) stored[index(from)] = stored[index(to)] = 5000;
  header.writeInt16LE(0, 252);
  header.writeInt16LE(1, 254);
  for (let axis = 0; axis < 3; axis++) {
    header.writeInt16LE(size[axis], 42 + 2 * axis);
    header.writeFloatLE(Math.hypot(...STEPS_MM[axis]), 80 + 4 * axis);
    for (let row = 0; row < 3; row++) header.writeFloatLE(STEPS_MM[axis][row], 280 + 16 * row + 4 * axis);
  }
  fs.writeFileSync(file, zlib.gzipSync(Buffer.concat([header, Buffer.from(stored.buffer)])));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) makeOblique(process.argv[2]);
