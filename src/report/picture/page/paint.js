// Painting spots whose places are in pixels.

/** @import { Camera, Look, Spot } from "./data" */
/** @import { Film } from "./film.js" */

import { DIRECTIONS, PORTS } from "./film.js";
import { project } from "./scene.js";

export const RADIUS = 0.31;
/** In pixels to the bond: below these, nodes lose their port names, then their labels and ports. */
const DETAILED = 56;
const LEGIBLE = 22;
/** Below these, nodes are squares, and then they touch and hide the bonds of a grid. */
const ROUND = 9;
const APART = 3;
const LABEL_INK = "#1f2937";

/** What fits in a node: the state, or else its name without the fields. @param {Look} look */
function label({ name, family }) {
  const letters = [...(name.length <= 7 ? name : family)];
  return letters.length <= 7 ? letters.join("") : `${letters.slice(0, 6).join("")}…`;
}

export class Painter {
  #fill = "";

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Film} film
   * @param {Camera} camera
   * @param {number} unit The length of a bond in pixels.
   */
  constructor(context, film, camera, unit) {
    const style = getComputedStyle(context.canvas);
    /** @param {string} name */
    this.theme = (name) => style.getPropertyValue(`--${name}`);
    this.ink = this.theme("ink");
    this.faint = this.theme("faint");
    this.mono = this.theme("mono");
    this.view = { width: context.canvas.clientWidth, height: context.canvas.clientHeight };
    this.context = context;
    this.film = film;
    this.unit = unit;
    this.axes = DIRECTIONS.map((direction) => project(direction, camera));
    context.lineCap = "round";
    context.textBaseline = "middle";
  }

  /** @param {Spot[]} spots @param {boolean} live Whether to show ports and the last step. */
  paint(spots, live) {
    const { film, context } = this;
    /** @type {(Spot | undefined)[]} */
    const byNode = new Array(film.states.length);
    for (const spot of spots) if (spot.node >= 0) byNode[spot.node] = spot;
    const { nodes, step } = live ? film.focus() : { nodes: [], step: undefined };
    const pair = nodes.flatMap((node) => byNode[node] ?? []);
    const glow = this.theme(step ? "highlight" : "violated");
    const halo = Math.max((RADIUS + 0.15) * this.unit, 7);
    for (const spot of pair) this.#disc(spot.x, spot.y, halo, glow);
    if (pair.length === 2) {
      context.setLineDash(step?.bond ? [] : [2, 0.16 * this.unit + 4]);
      this.#line(pair[0], pair[1], glow, (step?.bond ? 0.3 : 0.09) * this.unit);
      context.setLineDash([]);
    }

    // In space a bond goes between its nodes, from back to front; elsewhere all bonds go first.
    const { model } = film.data;
    // The bonds of a network can be long, and so cross the view from outside it.
    const shown = model === "network" ? spots : spots.filter((spot) => this.#isNearView(spot));
    if (model === "grid3d") shown.sort((a, b) => a.depth - b.depth);
    const width = (model === "grid2d" ? 0.1 : 0.055) * this.unit;
    const done = new Uint8Array(film.states.length);
    /** @param {Spot} spot */
    const bonds = (spot) => {
      if (spot.node < 0 || (model !== "network" && this.unit < APART)) return;
      done[spot.node] = 1;
      for (const other of film.links.get(spot.node)?.keys() ?? []) {
        const end = byNode[other];
        if (end && !done[other]) this.#line(spot, end, this.ink, width);
      }
    };
    if (model !== "grid3d") shown.forEach(bonds);
    for (const spot of shown) {
      if (model === "grid3d") bonds(spot);
      if (live && this.unit >= LEGIBLE) {
        this.#ports(spot, step?.sides.find((side) => side.node === spot.node)?.port);
      }
      this.#node(spot);
    }
    // Squares would cover the glow.
    if (this.unit < ROUND) for (const spot of pair) this.#disc(spot.x, spot.y, halo / 2, glow);
  }

  /** @param {Spot} spot */
  #isNearView({ x, y, count }) {
    const [{ width, height }, reach] = [this.view, 2 * this.unit];
    return !!count || (x > -reach && y > -reach && x < width + reach && y < height + reach);
  }

  /** @param {number} x @param {number} y @param {number} radius @param {string} colour */
  #disc(x, y, radius, colour) {
    this.context.beginPath();
    this.context.arc(x, y, radius, 0, 2 * Math.PI);
    this.context.fillStyle = this.#fill = colour;
    this.context.fill();
  }

  /** @param {Spot} from @param {Spot} to @param {string} colour @param {number} width */
  #line(from, to, colour, width) {
    const { context, film } = this;
    const [a, b] = from.node < to.node ? [from, to] : [to, from];
    // A straight line that the layout did not plan might run through a node that it does not touch.
    const straight = a.turn !== undefined || film.planned.get(a.node)?.has(b.node);
    const [dx, dy] = [b.x - a.x, b.y - a.y];
    const sag = straight ? 0 : 1 / Math.max(Math.hypot(dx, dy) / this.unit, 3);
    context.beginPath();
    context.moveTo(a.x, a.y);
    context.quadraticCurveTo(a.x + dx / 2 + dy * sag, a.y + dy / 2 - dx * sag, b.x, b.y);
    context.strokeStyle = colour;
    context.lineWidth = Math.max(width, 0.6);
    context.stroke();
  }

  /**
   * @param {string} text
   * @param {number} x
   * @param {number} y
   * @param {number} size
   * @param {string} colour
   * @param {CanvasTextAlign} align
   */
  #text(text, x, y, size, colour, align = "center") {
    this.context.font = `${size.toFixed(1)}px ${this.mono}`;
    this.context.fillStyle = this.#fill = colour;
    this.context.textAlign = align;
    this.context.fillText(text, x, y);
  }

  /** The `u` port is the dark one. @param {Spot} spot @param {number | undefined} used */
  #ports({ x, y, turn }, used) {
    if (turn === undefined) return;
    const { film, unit } = this;
    for (let port = 0; port < (film.data.model === "grid3d" ? 6 : 4); port++) {
      const [dx, dy] = this.axes[film.data.rotations[turn][port]];
      const length = Math.hypot(dx, dy);
      if (length < 0.2) continue;
      const [across, down] = [(dx / length) * unit, (dy / length) * unit];
      const colour = port === used ? this.theme("violated") : port === 0 ? this.ink : this.faint;
      const radius = (port === used || port === 0 ? 0.085 : 0.05) * unit;
      this.#disc(x + across * (RADIUS + 0.01), y + down * (RADIUS + 0.01), radius, colour);
      if (unit >= DETAILED) {
        const [left, top] = [x + 0.4 * across - 0.16 * down, y + 0.4 * down + 0.16 * across];
        this.#text(PORTS[port], left, top, 0.15 * unit, colour);
      }
    }
  }

  /** @param {Spot} spot */
  #node({ x, y, node, state, count }) {
    const { context, film, unit } = this;
    const look = film.data.looks[state];
    if (unit < ROUND && !count) {
      const side = unit < APART ? unit + 1 : 0.72 * unit;
      // Setting a colour parses it, which takes longer than the square does.
      if (this.#fill !== look.colour) context.fillStyle = this.#fill = look.colour;
      context.fillRect(x - side / 2, y - side / 2, side, side);
      return;
    }
    const radius = RADIUS * unit;
    this.#disc(x, y, radius, look.colour);
    context.strokeStyle = look.output ? this.ink : this.faint;
    context.lineWidth = Math.max((look.output ? 0.028 : 0.016) * unit, 0.6);
    context.setLineDash(look.output ? [] : [0.05 * unit]);
    context.stroke();
    context.setLineDash([]);
    if (count) this.#text(count, x + 0.45 * unit, y, 0.28 * unit, this.ink, "left");
    if (unit < LEGIBLE) return;
    const text = label(look);
    const named = unit >= DETAILED && node >= 0;
    const size = Math.min(0.27 * unit, (2.9 * radius) / [...text].length);
    this.#text(text, x, y - (named ? 0.04 * unit : 0), size, LABEL_INK);
    if (named) this.#text(`#${film.reel.ids[node]}`, x, y + 0.18 * unit, 0.12 * unit, LABEL_INK);
  }
}
