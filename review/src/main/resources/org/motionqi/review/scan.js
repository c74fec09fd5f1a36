// A scan's voxels. Places are [x, y, z] to the right, the front and the top; the voxels stay in their
// stored order, and `index` leads there.
import { voxels } from "./api.js";
import { clamp } from "./dom.js";

const SAMPLE_MM = 4;
const CENTRE_BELOW_TOP_MM = 65;
const CORE_MM = 45;

const percentile = (values, percent) => Uint16Array.from(values).sort()[Math.floor(((values.length - 1) * percent) / 100)] ?? 0;

export class Scan {
  static async load(path, signal) {
    const { facts, buffer } = await voxels(path, signal);
    return new Scan(facts, new Uint16Array(buffer));
  }

  constructor({ size, voxel_mm, stride, first, tilt_degrees, slice_axis }, values) {
    Object.assign(this, { size, mm: voxel_mm, stride, first, tilt: tilt_degrees, sliceAxis: slice_axis, values });
    /** What may lie over it, one byte a voxel: {voxels, places} and a Labels. */
    this.overlay = this.labels = null;
    this.#measure();
  }

  index([x, y, z]) {
    return this.first + x * this.stride[0] + y * this.stride[1] + z * this.stride[2];
  }

  /** The inverse of `index`. */
  place(index) {
    return this.size.map((n, axis) => this.storedSlice(axis, Math.floor(index / Math.abs(this.stride[axis])) % n));
  }

  /** A slice's number in the file, from 0, as other viewers count it. */
  storedSlice(axis, slice) {
    return this.stride[axis] < 0 ? this.size[axis] - 1 - slice : slice;
  }

  /** The voxel at so many millimetres from the centre of the brain. */
  voxelAt(offsetMm) {
    return offsetMm.map((mm, axis) => clamp(Math.round(this.centre[axis] + mm / this.mm[axis]), 0, this.size[axis] - 1));
  }

  offsetOf(voxel) {
    return voxel.map((v, axis) => (v - this.centre[axis]) * this.mm[axis]);
  }

  async loadOverlay(path, signal) {
    const { facts, buffer } = await voxels(path, signal);
    this.overlay = { voxels: new Uint8Array(buffer), places: facts };
  }

  get description() {
    const mm = this.mm.map((size) => Number(size.toFixed(2))).join(" × ");
    return `${mm} mm${this.tilt >= 5 ? `, tilted by ${Math.round(this.tilt)}°` : ""}`;
  }

  #sample(visit) {
    const step = this.mm.map((mm, axis) => clamp(Math.round(SAMPLE_MM / mm), 1, Math.ceil(this.size[axis] / 32)));
    const p = [0, 0, 0];
    for (p[2] = 0; p[2] < this.size[2]; p[2] += step[2]) {
      for (p[1] = 0; p[1] < this.size[1]; p[1] += step[1]) {
        for (p[0] = 0; p[0] < this.size[0]; p[0] += step[0]) visit(this.values[this.index(p)], p);
      }
    }
  }

  /** Finds roughly the centre of the brain, whatever the neck, and the brightness of tissue there. */
  #measure() {
    const all = [];
    this.#sample((value) => all.push(value));
    const bright = percentile(all, 99.5);
    const slices = Array.from({ length: this.size[2] }, () => [0, 0, 0, 0]);
    this.#sample((value, p) => {
      if (value <= bright / 4) return;
      const sums = slices[p[2]];
      for (let axis = 0; axis < 3; axis++) sums[axis] += p[axis];
      sums[3]++;
    });
    const fullest = Math.max(...slices.map((sums) => sums[3]));
    const top = slices.findLastIndex((sums) => sums[3] > fullest / 20);
    const upper = slices.slice(Math.max(0, Math.round(top - (1.7 * CENTRE_BELOW_TOP_MM) / this.mm[2])));
    const total = (k) => upper.reduce((sum, sums) => sum + sums[k], 0);
    this.centre = this.size.map((n, axis) => Math.round(fullest ? total(axis) / total(3) : n / 2));

    const core = [];
    const near = (p, axis) => Math.abs(p[axis] - this.centre[axis]) * this.mm[axis] < CORE_MM;
    this.#sample((value, p) => value > bright / 8 && near(p, 0) && near(p, 1) && near(p, 2) && core.push(value));
    this.tissue = percentile(core, 95) || bright || 1;
  }
}
