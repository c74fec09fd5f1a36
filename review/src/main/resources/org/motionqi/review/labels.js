// A scan's labels, with undo and redo. Each change goes to the server as it is made.
import { save, showSaved, voxels } from "./api.js";
import { ask, el } from "./dom.js";

export const [UNLABELLED, CLEAN, MOTION] = [0, 1, 2];

/** Keeps a request below the server's limit, even if no two of its voxels are neighbours. */
const MOST_VOXELS_SENT = 400_000;

let saving = Promise.resolve();

/** Waits until all strokes so far are saved or given up. */
export const allSaved = () => saving;

/** Triples of a first index, a length and a label. */
function runsOf(changes) {
  const runs = [];
  for (const index of Int32Array.from(changes.keys()).sort()) {
    if (runs.at(-3) + runs.at(-2) === index && runs.at(-1) === changes.get(index)) runs[runs.length - 2]++;
    else runs.push(index, 1, changes.get(index));
  }
  return runs;
}

export class Labels {
  /** Each step maps an index to the label that it had, or is to have again. */
  #done = [];
  #undone = [];
  #stroke = new Map();
  #unsent = [];
  #version;

  /** `changed` is told of every change, and `lost` if what is on disk cannot be known. */
  static async load(path, { changed, lost }, signal) {
    await saving;
    const labels = Object.assign(new Labels(), { path, changed, lost });
    labels.#take(await voxels(path, signal));
    return labels;
  }

  #take({ facts, buffer }) {
    this.voxels = new Uint8Array(buffer);
    this.#version = facts.version;
  }

  get #waiting() {
    return this.#unsent.length > 1 ? `Your last ${this.#unsent.length} strokes are` : "Your last stroke is";
  }

  get isOnDisk() {
    return this.#version !== "";
  }

  get canUndo() {
    return this.#done.length > 0;
  }

  get canRedo() {
    return this.#undone.length > 0;
  }

  /** Changes a voxel as part of the stroke that `finish` ends. */
  set(index, label) {
    if (this.voxels[index] === label) return;
    if (!this.#stroke.size) showSaved("saving");
    if (!this.#stroke.has(index)) this.#stroke.set(index, this.voxels[index]);
    this.voxels[index] = label;
  }

  finish() {
    if (!this.#stroke.size) return;
    this.#done.push(this.#stroke);
    this.#undone = [];
    this.#stroke = new Map();
    this.#send(this.#done.at(-1));
  }

  undo() {
    this.#swap(this.#done, this.#undone);
  }

  redo() {
    this.#swap(this.#undone, this.#done);
  }

  #swap(from, to) {
    this.finish();
    const step = from.pop();
    if (!step) return;
    for (const [index, label] of step) {
      step.set(index, this.voxels[index]);
      this.voxels[index] = label;
    }
    to.push(step);
    this.#send(step);
  }

  #send(step) {
    showSaved("saving");
    const changes = Array.from(step.keys(), (index) => [index, this.voxels[index]]);
    while (changes.length) this.#unsent.push(changes.splice(0, MOST_VOXELS_SENT));
    saving = saving.then(() => this.#flush()).catch((error) => {
      this.#unsent = [];
      showSaved("dropped");
      this.lost(error);
    });
    this.changed();
  }

  /** Strokes that were made while one was on its way go together. */
  async #flush() {
    while (this.#unsent.length) {
      const batch = new Map();
      let steps = 0;
      while (steps < this.#unsent.length && batch.size + this.#unsent[steps].length <= MOST_VOXELS_SENT) {
        for (const [index, label] of this.#unsent[steps++]) batch.set(index, label);
      }
      try {
        const saved = await save(this.path, { version: this.#version, runs: runsOf(batch) }, () => this.#waiting);
        if (!saved) return await this.#giveUp();
        this.#version = saved.version;
        this.#unsent.splice(0, steps);
      } catch (error) {
        if (!error.conflict) throw error;
        if (!(await this.#reconcile(error, batch))) return this.#giveUp();
      }
      if (!this.#unsent.length && !this.#stroke.size) showSaved("saved");
      this.changed();
    }
  }

  /** Puts the unsent strokes on top of what is on disk, if that is ours or the user agrees. */
  async #reconcile(conflict, batch) {
    const disk = await voxels(this.path);
    const found = new Uint8Array(disk.buffer);
    if (!conflict.retried || [...batch].some(([index, label]) => found[index] !== label)) {
      const text = [el("p", conflict.message), el("p", "That work is kept either way, but for the voxels that your stroke covers.")];
      if ((await ask(`${this.#waiting} not saved`, text, ["Add my stroke to it", "Give mine up"])) === 1) return false;
      this.#done = [];
      this.#undone = [];
    }
    this.finish();
    this.#take(disk);
    for (const [index, label] of this.#unsent.flat()) this.voxels[index] = label;
    return true;
  }

  async #giveUp() {
    this.#take(await voxels(this.path));
    [this.#done, this.#undone, this.#unsent, this.#stroke] = [[], [], [], new Map()];
    showSaved("dropped");
    this.changed();
  }

  /** Few slices that hold all the labels between them, the fullest first. */
  slices(scan) {
    let places = [];
    const { voxels } = this;
    for (let index = 0; index < voxels.length; index++) if (voxels[index]) places.push(scan.place(index));
    const slices = [];
    while (places.length && slices.length < 200) {
      const counts = scan.size.map((n) => new Int32Array(n));
      for (const place of places) for (let axis = 0; axis < 3; axis++) counts[axis][place[axis]]++;
      const most = counts.map((along) => Math.max(...along));
      const axis = most.lastIndexOf(Math.max(...most));
      const index = counts[axis].indexOf(most[axis]);
      slices.push({ axis, index });
      places = places.filter((place) => place[axis] !== index);
    }
    return slices;
  }
}
