// Where each node of a film's current configuration is drawn.

/** @import { Camera, Scene, Spot, Vector } from "./data" */
/** @import { Film } from "./film.js" */

import { grouped } from "./dom.js";

/** More lone nodes than this are drawn as piles, one for each state. */
const MOST_LONE = { population: 400, network: 0, grid2d: 60, grid3d: 60 };
const MOST_PILES = 48;
/** In space, nodes are further apart, so that those behind can be seen. */
const SPACING = 1.7;

/** Across, down and towards the eye. @param {Vector} cell @param {Camera} camera @returns {Vector} */
export function project([x, y, z], { yaw, pitch }) {
  const near = z * Math.cos(yaw) - x * Math.sin(yaw);
  const down = near * Math.sin(pitch) - y * Math.cos(pitch);
  return [
    x * Math.cos(yaw) + z * Math.sin(yaw),
    down,
    near * Math.cos(pitch) + y * Math.sin(pitch),
  ];
}

/** Moves spots into a box at the origin. @param {Spot[]} spots @returns {Scene} */
function boxed(spots) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of spots) {
    [left, right] = [Math.min(left, x), Math.max(right, x)];
    [top, bottom] = [Math.min(top, y), Math.max(bottom, y)];
  }
  for (const spot of spots) [spot.x, spot.y] = [spot.x - left + 0.5, spot.y - top + 0.5];
  return { spots, width: right - left + 1, height: bottom - top + 1 };
}

/** Pieces in centred rows. @param {Scene[]} pieces @param {number} most @param {number} gap */
function inRows(pieces, most, gap) {
  /** @type {{ pieces: Scene[], width: number, height: number }[]} */
  const rows = [];
  for (const piece of pieces.filter(({ spots }) => spots.length > 0)) {
    const last = rows.at(-1);
    if (last && last.width + gap + piece.width <= most) {
      last.pieces.push(piece);
      last.width += gap + piece.width;
      last.height = Math.max(last.height, piece.height);
    } else rows.push({ pieces: [piece], width: piece.width, height: piece.height });
  }
  const width = rows.reduce((widest, row) => Math.max(widest, row.width), 0);
  let top = 0;
  for (const row of rows) {
    let left = (width - row.width) / 2;
    for (const piece of row.pieces) {
      for (const spot of piece.spots) [spot.x, spot.y] = [spot.x + left, spot.y + top];
      left += piece.width + gap;
    }
    top += row.height + gap;
  }
  return { spots: pieces.flatMap((piece) => piece.spots), width, height: Math.max(top - gap, 0) };
}

/** @param {Scene[]} pieces @param {number} aspect @param {number} gap @param {number} least */
function packed(pieces, aspect, gap, least) {
  const area = pieces.reduce((sum, { width, height }) => sum + (width + gap) * (height + gap), 0);
  const widest = pieces.reduce((most, { width }) => Math.max(most, width), least);
  return inRows(pieces, Math.max(widest, 1.1 * Math.sqrt(area * aspect)), gap);
}

/** @param {Film} film @param {number} node @param {Vector} at @param {number} [turn] @returns {Spot} */
function spotOf(film, node, [x, y, depth], turn) {
  return { node, state: film.states[node], x, y, depth, turn };
}

/** @param {Film} film @param {Camera} camera */
function bondedPieces(film, camera) {
  if (film.data.model === "network") {
    return [boxed(film.reel.places.map(([x, y], node) => spotOf(film, node, [x, y, 0])))];
  }
  const spacing = film.data.model === "grid3d" ? SPACING : 1;
  return film.components().map((members) => {
    const spots = members.map(({ node, cell: [x, y, z], turn }) =>
      spotOf(film, node, project([x * spacing, y * spacing, z * spacing], camera), turn),
    );
    return boxed(spots);
  });
}

/** The most numerous states first. @param {Map<number, bigint>} counts @returns {Scene[]} */
function piles(counts) {
  const sorted = [...counts].filter(([, count]) => count > 0n).sort((a, b) => Number(b[1] - a[1]));
  const kept = sorted.slice(0, MOST_PILES).sort((a, b) => a[0] - b[0]);
  return kept.map(([state, total]) => {
    const count = `× ${grouped(total)}`;
    const spots = [{ node: -1, state, x: 0.5, y: 0.5, depth: 0, count }];
    return { spots, width: 1.2 + 0.17 * count.length, height: 1 };
  });
}

/**
 * The bonded nodes, and under them the lone ones.
 * @param {Film} film
 * @param {Camera} camera
 * @param {number} aspect The width of the view over its height.
 * @param {number[]} singled Nodes that must not vanish into a pile.
 * @returns {Scene}
 */
export function arrange(film, camera, aspect, singled) {
  const { model } = film.data;
  const { ids, idle } = film.reel;
  const bonded = packed(
    bondedPieces(film, camera).filter((p) => p.spots.length),
    aspect,
    0.6,
    0,
  );
  const few = idle.length === 0 && ids.length - film.links.size <= MOST_LONE[model];
  const candidates = model === "network" ? [] : few ? [...ids.keys()] : singled;
  const turn = model.startsWith("grid") ? 0 : undefined;
  const lone = candidates
    .filter((node) => !film.links.has(node))
    .map((node) => boxed([spotOf(film, node, [0, 0, 0], turn)]));
  const left = film.census();
  const drawn = new Int32Array(film.tally.length);
  for (const piece of [bonded, ...lone]) for (const { state } of piece.spots) drawn[state]++;
  for (const [state, count] of left) left.set(state, count - BigInt(drawn[state]));
  const trays = [lone, piles(left)].map((tray) =>
    packed(tray, aspect, 0.15, Math.max(bonded.width, 7)),
  );
  return inRows([bonded, ...trays], 0, 0.5);
}
