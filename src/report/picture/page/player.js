// The player: its buttons, keys and slider, and the clock that plays a film.

/** @import { Data } from "./data" */
/** @import { Film } from "./film.js" */

import { find, grouped, part, sentence } from "./dom.js";
import { Panels } from "./panels.js";
import { Stage } from "./stage.js";
import { drawShares, sampleShares } from "./timeline.js";

/** Steps per second. A film starts at the slowest that gets through it in a minute. */
const SPEEDS = [2, 10, 100, 1000, 10000];
const HINTS = {
  population: "Point at a node for its whole state.",
  network: "Outputs have a solid rim. Point at a node for its whole state.",
  grid2d: "The dark port is u. Outputs have a solid rim. Drag to move.",
  grid3d: "Drag, or press W A S D, to turn. Shift and drag to move. The dark port is u.",
};

export class Player {
  #slider = find("slider", HTMLInputElement);
  #number = find("step", HTMLInputElement);
  #speed = find("speed", HTMLSelectElement);
  #stage = new Stage(find("stage", HTMLCanvasElement), true);
  /** @type {ReturnType<typeof sampleShares>} */
  #shares = [];
  /** The pending animation frame while the film plays, and else 0. */
  #playing = 0;

  /** @param {Data} data @param {Film} film */
  constructor(data, film) {
    this.film = film;
    this.panels = new Panels(data, (step) => this.#jump(step));
    part("hint").textContent = HINTS[data.model];
    for (const speed of SPEEDS)
      this.#speed.add(new Option(`${grouped(speed)} a second`, `${speed}`));
    for (const input of [this.#slider, this.#number]) {
      input.addEventListener("input", () => input.value && this.#jump(Math.round(+input.value)));
    }
    const timeline = find("timeline", HTMLCanvasElement);
    new ResizeObserver(() => drawShares(timeline, this.#shares)).observe(timeline);
    this.#listen();
  }

  #listen() {
    const stage = this.#stage;
    /** @param {boolean} leap */
    const stride = (leap) => (leap ? Math.max(10, Math.round(this.film.length / 100)) : 1);
    /** @type {[string[], string, (shift: boolean) => void][]} Keys, a button, and what they do. */
    const actions = [
      [["Home"], "first", () => this.#jump(0)],
      [["ArrowLeft"], "back", (shift) => this.#jump(this.film.at - stride(shift))],
      [["ArrowRight"], "next", (shift) => this.#jump(this.#after(stride(shift)))],
      [["End"], "last", () => this.#jump(this.film.length)],
      [[" "], "play", () => (this.#playing ? this.#pause() : this.#play())],
      [["+", "="], "closer", () => stage.zoom(1.4)],
      [["-"], "farther", () => stage.zoom(1 / 1.4)],
      [["0"], "fit", () => stage.fit()],
      [["a"], "", () => stage.turn(-0.15, 0)],
      [["d"], "", () => stage.turn(0.15, 0)],
      [["w"], "", () => stage.turn(0, -0.15)],
      [["s"], "", () => stage.turn(0, 0.15)],
    ];
    for (const [, button, act] of actions.filter(([, button]) => button)) {
      part(button).addEventListener("click", (event) => act(event.shiftKey));
    }
    document.addEventListener("keydown", (event) => {
      const { key, target } = event;
      const typing = target === this.#number || target === this.#speed;
      const pressing =
        key === " " && target instanceof Element && target.matches("button, summary");
      const action = actions.find(([keys]) => keys.includes(key));
      if (!action || typing || pressing || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action[2](event.shiftKey);
    });
  }

  /** @param {Film} film */
  load(film) {
    const { title, loop_start: entry, point } = film.reel;
    this.film = film;
    part("player").hidden = false;
    part("title").replaceChildren(...sentence(title));
    part("total").textContent = grouped(film.length);
    this.#slider.max = this.#number.max = `${film.length}`;
    this.#speed.value = `${SPEEDS.find((speed) => film.length <= 60 * speed) ?? SPEEDS.at(-1)}`;
    part("loop").hidden = entry === null;
    part("loop").style.width = `calc(${100 - (100 * (entry ?? 0)) / film.length}% + 4px)`;
    this.#shares = sampleShares(film);
    drawShares(find("timeline", HTMLCanvasElement), this.#shares);
    this.#stage.load(film);
    this.#jump(point);
  }

  /** Where so many more steps lead. From the end of a loop, they go round again. @param {number} steps */
  #after(steps) {
    const { at, length, reel } = this.film;
    return Math.min((at === length ? (reel.loop_start ?? at) : at) + steps, length);
  }

  /** @param {number} step */
  #jump(step) {
    this.#pause();
    this.#seek(step);
  }

  /** @param {number} step */
  #seek(step) {
    const { film } = this;
    const single = Math.abs(step - film.at) === 1;
    film.seek(step);
    this.#slider.value = this.#number.value = `${film.at}`;
    part("moral").replaceChildren(
      ...(film.at === film.reel.point ? sentence(film.reel.moral) : []),
    );
    this.panels.update(film);
    this.#stage.draw(single);
  }

  #play() {
    if (this.film.at === this.film.length || this.film.at === this.film.reel.point) this.#seek(0);
    let [last, due] = [performance.now(), 0];
    const tick = () => {
      const now = performance.now();
      due += (Math.min(now - last, 500) / 1000) * +this.#speed.value;
      last = now;
      if (due >= 1) this.#seek(this.#after(Math.floor(due)));
      due %= 1;
      const { at, length, reel } = this.film;
      if (at === length && reel.loop_start === null) this.#pause();
      else this.#playing = requestAnimationFrame(tick);
    };
    part("play").textContent = "Pause";
    tick();
  }

  #pause() {
    cancelAnimationFrame(this.#playing);
    this.#playing = 0;
    part("play").textContent = "Play";
  }
}
