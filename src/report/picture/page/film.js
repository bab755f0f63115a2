// A trace that can be wound forwards and backwards.
//
// A step is undone from a record of what it overwrote, so a seek costs only the steps between.
// Cells are never stored. A component is laid out along its bonds from the node that interacted
// last, which is the one whose stored rotation is sure to be current.

/** @import { Data, Link, Reel, Step, Vector } from "./data" */

export const PORTS = ["u", "r", "d", "l", "f", "b"];
/** @type {Vector[]} */
export const DIRECTIONS = [
  [0, 1, 0],
  [1, 0, 0],
  [0, -1, 0],
  [-1, 0, 0],
  [0, 0, 1],
  [0, 0, -1],
];
const OPPOSITE = [2, 3, 0, 1, 5, 4];
const NUMBERS_IN_A_STEP = 10;

/** For two rotations, the one that applies the second and then the first. @param {number[][]} all */
function multiplicationTable(all) {
  // Two perpendicular ports settle a rotation.
  const byImages = new Map(all.map((turn, at) => [6 * turn[0] + turn[1], at]));
  return all.map((a) => all.map((b) => byImages.get(6 * a[b[0]] + a[b[1]]) ?? 0));
}

export class Film {
  /** The number of steps taken. */
  at = 0;
  /** @type {Map<number, Map<number, Link>>} Only the nodes that have bonds. */
  links = new Map();
  /** @type {(Link | undefined)[]} For each step, the bond before it. */
  #oldLinks = [];

  /** @param {Data} data @param {Reel} reel */
  constructor(data, reel) {
    this.data = data;
    this.reel = reel;
    this.length = reel.steps.length / NUMBERS_IN_A_STEP;
    this.products = multiplicationTable(data.rotations);
    this.states = Int32Array.from(reel.states);
    this.turns = Int32Array.from(reel.turns);
    /** The last step in which each node took part. */
    this.touched = new Int32Array(reel.ids.length);
    /** For each side of each step, the node's old state, rotation and `touched`. */
    this.overwritten = new Int32Array(6 * this.length);
    /** How many of the nodes in `ids` are in each state. */
    this.tally = new Int32Array(data.looks.length);
    for (const state of reel.states) this.tally[state]++;
    for (const [a, b, port] of reel.bonds) this.#bond(a, b, this.#linkNow(a, b, port));
    this.seek(this.length);
    this.seek(reel.point);
    /** The bonds for which a network was laid out. */
    this.planned = new Map([...this.links].map(([node, links]) => [node, new Set(links.keys())]));
  }

  /** @param {number} a @param {number} b @param {number} port @returns {Link} */
  #linkNow(a, b, port) {
    return { port, turn: this.products[this.#inverse(this.turns[a])][this.turns[b]] };
  }

  /** @param {number} turn */
  #inverse(turn) {
    return this.products[turn].indexOf(0);
  }

  /** @param {number} a @param {number} b @param {Link | undefined} link As `a` sees it. */
  #bond(a, b, link) {
    const turn = this.#inverse(link?.turn ?? 0);
    this.#link(a, b, link);
    this.#link(b, a, link && { port: this.data.rotations[turn][OPPOSITE[link.port]], turn });
  }

  /** @param {number} from @param {number} to @param {Link | undefined} link */
  #link(from, to, link) {
    const links = this.links.get(from);
    if (link) this.links.set(from, (links ?? new Map()).set(to, link));
    else if (links?.delete(to) && links.size === 0) this.links.delete(from);
  }

  /** @param {number} node @param {number} state @param {number} turn @param {number} touched */
  #set(node, state, turn, touched) {
    this.tally[this.states[node]]--;
    this.tally[state]++;
    this.states[node] = state;
    this.turns[node] = turn;
    this.touched[node] = touched;
  }

  #forwards() {
    const { steps, changes } = this.reel;
    const first = NUMBERS_IN_A_STEP * this.at;
    for (let side = 0; side < 2; side++) {
      const [at, saved] = [first + 4 * side, 6 * this.at + 3 * side];
      const node = steps[at];
      this.overwritten[saved] = this.states[node];
      this.overwritten[saved + 1] = this.turns[node];
      this.overwritten[saved + 2] = this.touched[node];
      this.#set(node, changes[steps[at + 2]][0], steps[at + 3], this.at + 1);
    }
    const [a, b] = [steps[first], steps[first + 4]];
    const old = this.links.get(a)?.get(b);
    this.#oldLinks[this.at++] = old;
    if (!steps[first + 8] === !old) return;
    this.#bond(a, b, old ? undefined : this.#linkNow(a, b, steps[first + 1]));
  }

  #backwards() {
    const [old, steps, first] = [this.overwritten, this.reel.steps, NUMBERS_IN_A_STEP * --this.at];
    for (let side = 0; side < 2; side++) {
      const saved = 6 * this.at + 3 * side;
      this.#set(steps[first + 4 * side], old[saved], old[saved + 1], old[saved + 2]);
    }
    const link = this.#oldLinks[this.at];
    if (!steps[first + 8] !== !link) this.#bond(steps[first], steps[first + 4], link);
  }

  /** @param {number} target */
  seek(target) {
    while (this.at < Math.min(target, this.length)) this.#forwards();
    while (this.at > Math.max(target, 0)) this.#backwards();
  }

  /** @param {number} number From 1. @returns {Step} */
  step(number) {
    const row = this.reel.steps.slice(NUMBERS_IN_A_STEP * (number - 1), NUMBERS_IN_A_STEP * number);
    const sides = [0, 4].map((at) => {
      const [state, change] = this.reel.changes[row[at + 2]];
      return { node: row[at], port: row[at + 1], state, change, turn: row[at + 3] };
    });
    return { sides, bond: row[8] === 1, wasBonded: !!this.#oldLinks[number - 1], rule: row[9] };
  }

  /** The two nodes to look at: those of the last step, or those that are about to go wrong. */
  focus() {
    const fault = this.at === this.length ? this.reel.fault : null;
    const step = this.at > 0 && !fault ? this.step(this.at) : undefined;
    return { step, nodes: fault ?? step?.sides.map((side) => side.node) ?? [] };
  }

  /** How many nodes are in each state that has any. */
  census() {
    const counts = new Map(this.reel.idle.map(([state, count]) => [state, BigInt(count)]));
    // A long trace may go through far more states than it has nodes.
    const candidates =
      this.states.length < this.tally.length ? new Set(this.states) : this.tally.keys();
    for (const state of candidates) {
      const count = this.tally[state];
      if (count > 0) counts.set(state, (counts.get(state) ?? 0n) + BigInt(count));
    }
    return counts;
  }

  /** On a grid, each component of two or more nodes: the cell and rotation of each node. */
  components() {
    const seen = new Set();
    const components = [];
    for (const anchor of [...this.links.keys()].sort((a, b) => this.touched[b] - this.touched[a])) {
      if (seen.has(anchor)) continue;
      seen.add(anchor);
      /** @type {{ node: number, cell: Vector, turn: number }[]} */
      const members = [{ node: anchor, cell: [0, 0, 0], turn: this.turns[anchor] }];
      for (const { node, cell, turn } of members) {
        for (const [other, link] of this.links.get(node) ?? []) {
          if (seen.has(other)) continue;
          seen.add(other);
          const [x, y, z] = DIRECTIONS[this.data.rotations[turn][link.port]];
          const next = this.products[turn][link.turn];
          members.push({ node: other, cell: [cell[0] + x, cell[1] + y, cell[2] + z], turn: next });
        }
      }
      components.push(members.sort((a, b) => a.node - b.node));
    }
    return components.sort((a, b) => a[0].node - b[0].node);
  }
}
