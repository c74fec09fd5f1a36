// Talks to the server. Addresses are relative, and so carry the token.
import { ask, el } from "./dom.js";

const GONE = "motionqi review does not answer. If it has stopped, run it again and open the new address that it prints.";

async function request(path, options, read) {
  const lost = () => Promise.reject(new Error(GONE));
  const response = await fetch(path, options).catch(lost);
  if (!response.ok) throw Object.assign(new Error(await response.text()), { conflict: response.status === 409 });
  return read(response).catch(lost);
}

export const get = (path) => request(path, {}, (response) => response.json());

export const post = (path, body = {}) =>
  request(path, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) },
    (response) => response.json());

/** A buffer of voxels in their stored order, and the facts that come with it. */
export const voxels = (path, signal) =>
  request(path, { signal }, async (response) => ({
    facts: JSON.parse(response.headers.get("X-Facts")),
    buffer: await response.arrayBuffer(),
  }));

const STATES = { saving: "Saving…", saved: "✓ Saved", failed: "Not saved", dropped: "A change was given up" };
const badge = document.getElementById("saved");

export function showSaved(state) {
  badge.textContent = STATES[state];
  badge.dataset.state = state;
}

addEventListener("beforeunload", (event) => ["saving", "failed"].includes(badge.dataset.state) && event.preventDefault());

/**
 * Sends work until the server has it on disk, or the user gives it up. Gives the answer, or null if
 * it was given up. A conflict is thrown, and says whether an earlier attempt may have got through.
 * `what` names the work that waits, as in "This grade is".
 */
export async function save(path, body, what) {
  for (let retried = false; ; retried = true) {
    showSaved("saving");
    try {
      return await post(path, body);
    } catch (error) {
      showSaved("failed");
      if (error.conflict) throw Object.assign(error, { retried });
      const text = [el("p", error.message), el("p", "All earlier work is safe on disk.")];
      if ((await ask(`${what()} not saved`, text, ["Try again", "Give it up"])) === 1) {
        showSaved("dropped");
        return null;
      }
    }
  }
}
