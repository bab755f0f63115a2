// The lists beside the stage: the steps, the rules and the states.

/** @import { Data } from "./data" */
/** @import { Film } from "./film.js" */

import { grouped, make, makeCurrent, part } from "./dom.js";
import { PORTS } from "./film.js";

/** The list has only this many steps on either side of the current one, however long the trace. */
const NEARBY = 40;
const MOST_STATES = 60;
/** A step with more letters than this has a line for each node. */
const SHORT_STEP = 48;

/** Only what a step changed. @param {Film} film @param {number} number */
function changes(film, number) {
  const { sides, bond, wasBonded } = film.step(number);
  const parts = sides.map(({ node, port, change }) => {
    const where = film.data.model.startsWith("grid") ? `.${PORTS[port]}` : "";
    return `#${film.reel.ids[node]}${where} ${change}`;
  });
  const changed = parts.join(parts.join("").length > SHORT_STEP ? ";\n" : "; ");
  return bond === wasBonded ? changed : `${changed}; ${bond ? "bond" : "unbond"}`;
}

export class Panels {
  /** @type {Film | undefined} The film whose steps are listed. */
  #film;
  /** @type {Map<number, HTMLElement>} */
  #listed = new Map();

  /** @param {Data} data @param {(step: number) => void} seek */
  constructor(data, seek) {
    this.seek = seek;
    // One line of the file may stand for several rules.
    /** @type {Map<string, HTMLElement>} */
    const lines = new Map();
    this.rules = data.rules.map(({ text, place }) => {
      const short = make("span", "faint", place.replace(/.*[/\\]/, ""));
      short.title = place;
      const row = lines.get(place) ?? make("li", "", text, short);
      lines.set(place, row);
      return row;
    });
    for (const row of lines.values()) part("rules").append(row);
  }

  /** @param {Film} film */
  update(film) {
    const ends = [Math.max(film.at - 5, 0), Math.min(film.at + 5, film.length)];
    if (film !== this.#film || !ends.every((step) => this.#listed.has(step))) this.#list(film);
    makeCurrent(part("steps"), this.#listed.get(film.at));
    makeCurrent(part("rules"), film.at > 0 ? this.rules[film.step(film.at).rule] : undefined);
    this.#census(film);
  }

  /** @param {Film} film */
  #list(film) {
    const entry = film.reel.loop_start ?? Infinity;
    const digits = grouped(film.length).length;
    const rows = [];
    this.#film = film;
    this.#listed.clear();
    const last = Math.min(film.at + NEARBY, film.length);
    for (let step = Math.max(film.at - NEARBY, 0); step <= last; step++) {
      const number = make("span", "faint", grouped(step).padStart(digits, "\u00a0"));
      const text = make("span", "", step === 0 ? "the start" : changes(film, step));
      const row = make("li", step > entry ? "looped" : "", number, text);
      row.addEventListener("click", () => this.seek(step));
      this.#listed.set(step, row);
      rows.push(row);
      if (step === entry) rows.push(make("li", "looped entry", "The loop, up to renaming:"));
    }
    part("steps").replaceChildren(...rows);
  }

  /** @param {Film} film */
  #census(film) {
    const all = [...film.census()].sort((a, b) => a[0] - b[0]);
    const items = all.slice(0, MOST_STATES).map(([state, count]) => {
      const { name, colour, output, halts } = film.data.looks[state];
      const swatch = make("span", output ? "swatch output" : "swatch");
      swatch.style.background = colour;
      const after = make("span", "faint", ` × ${grouped(count)}${halts ? ", halted" : ""}`);
      return make("li", "", swatch, make("code", "", name), after);
    });
    const more = all.length - items.length;
    if (more > 0) items.push(make("li", "faint", `and ${grouped(more)} more states`));
    part("census").replaceChildren(...items);
  }
}
