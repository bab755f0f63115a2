// What `mod.rs` and `film.rs` embed in the page, and the types that the script's modules share.

export interface Data {
  name: string;
  version: string;
  model: "population" | "network" | "grid2d" | "grid3d";
  /** For each rotation, the direction in which it turns each of the ports u, r, d, l, f and b. */
  rotations: number[][];
  rules: { text: string; place: string }[];
  sources: { name: string; text: string }[];
  /** A state is an index into these. */
  looks: Look[];
  verdicts: Verdicts | null;
  notes: string;
  /** The film to show first. */
  opening: number | null;
  tiles: { film: number; name: string; caption: string }[];
  omissions: string[];
}

export interface Look {
  name: string;
  family: string;
  colour: string;
  output: boolean;
  halts: boolean;
}

export interface Verdicts {
  conclusion: string;
  /** The headings of the columns before the properties. */
  counts: string[];
  properties: { name: string; body: string }[];
  rows: { counts: string[]; verdicts: { verdict: string; film: number | null }[] }[];
}

/** A trace. A node is an index into `ids`. */
export interface Reel {
  title: string;
  moral: string;
  ids: string[];
  /** Each node's state and rotation at the start. */
  states: number[];
  turns: number[];
  /** The bonds at the start: two nodes, and the port of the first. */
  bonds: [number, number, number][];
  /** The lone nodes that never interact and are not in `ids`: a state and a count. */
  idle: [number, string][];
  /** In a network, where each node is drawn. */
  places: [number, number][];
  /** A node's new state, and what differs from its old one. */
  changes: [number, string][];
  /** For each step: twice a node, its port, its change and its new rotation; the bond; the rule. */
  steps: number[];
  loop_start: number | null;
  /** The number of steps to the configuration that `moral` speaks of. */
  point: number;
  /** Two nodes whose interaction, after the last step, would take a field out of its range. */
  fault: [number, number] | null;
  /** The other film of a counterexample that takes two executions. */
  rival: number | null;
}

export interface Step {
  sides: { node: number; port: number; state: number; change: string; turn: number }[];
  bond: boolean;
  wasBonded: boolean;
  rule: number;
}

/** A bond as one of its nodes sees it: the own port, and the other's rotation in the own frame. */
export interface Link {
  port: number;
  turn: number;
}

export type Vector = [number, number, number];

/** A node, or a pile of lone nodes, where it is drawn. The unit is the length of a bond. */
export interface Spot {
  /** -1 for a pile. */
  node: number;
  state: number;
  x: number;
  y: number;
  depth: number;
  /** On a grid, the node's rotation. */
  turn?: number;
  /** The size of a pile. */
  count?: string;
}

export interface Scene {
  spots: Spot[];
  width: number;
  height: number;
}

/** How a scene is turned, and how a view of it is zoomed and shifted. */
export interface Camera {
  yaw: number;
  pitch: number;
  zoom: number;
  x: number;
  y: number;
}
