// A canvas that shows a film's current configuration, and that can be turned, moved and zoomed.

/** @import { Camera, Spot } from "./data" */
/** @import { Film } from "./film.js" */

import { freshContext } from "./dom.js";
import { Painter, RADIUS } from "./paint.js";
import { arrange } from "./scene.js";

/** Nodes glide to their new places for this many milliseconds, unless there are very many. */
const GLIDE = 260;
const MOST_GLIDING = 1500;

export class Stage {
  /** @type {Film | undefined} */
  film;
  /** @type {Camera} */
  camera = { yaw: 0, pitch: 0, zoom: 1, x: 0, y: 0 };
  /** @type {Spot[]} As last painted, in pixels. */
  #spots = [];
  #unit = 0;
  #animation = 0;
  #paintedSize = "";

  /** @param {HTMLCanvasElement} canvas @param {boolean} live False for a tile of the gallery. */
  constructor(canvas, live) {
    this.canvas = canvas;
    this.live = live;
    new ResizeObserver(() => this.#size() !== this.#paintedSize && this.draw()).observe(canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.draw());
    canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
    canvas.addEventListener("pointermove", (event) => {
      if (canvas.hasPointerCapture(event.pointerId)) this.#drag(event);
      else canvas.title = this.#describe(event.offsetX, event.offsetY);
    });
    canvas.addEventListener("wheel", (event) => {
      if (!live || !event.ctrlKey) return;
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY / 300));
    });
  }

  get #spatial() {
    return this.film?.data.model === "grid3d";
  }

  #size() {
    return `${this.canvas.clientWidth} ${this.canvas.clientHeight}`;
  }

  /** Takes a film, and resets the camera for the next drawing. @param {Film | undefined} film */
  load(film) {
    this.film = film;
    const [yaw, pitch] = this.#spatial ? [-0.45, 0.33] : [0, 0];
    this.camera = { yaw, pitch, zoom: 1, x: 0, y: 0 };
  }

  fit() {
    this.load(this.film);
    this.draw();
  }

  /** @param {number} factor */
  zoom(factor) {
    const { camera } = this;
    const zoom = Math.min(Math.max(camera.zoom * factor, 0.25), 1000);
    [camera.x, camera.y] = [camera.x, camera.y].map((shift) => (shift * zoom) / camera.zoom);
    camera.zoom = zoom;
    this.draw();
  }

  /** @param {number} yaw @param {number} pitch */
  turn(yaw, pitch) {
    if (!this.#spatial) return;
    this.camera.yaw += yaw;
    this.camera.pitch += pitch;
    this.draw();
  }

  /** @param {PointerEvent} event */
  #drag({ movementX, movementY, shiftKey }) {
    if (this.#spatial && !shiftKey) this.turn(movementX / 120, movementY / 120);
    else if (this.live) {
      this.camera.x += movementX;
      this.camera.y += movementY;
      this.draw();
    }
  }

  /** @param {number} x @param {number} y */
  #describe(x, y) {
    const under = this.#spots.filter(
      (s) => Math.hypot(s.x - x, s.y - y) <= RADIUS * this.#unit + 1,
    );
    const spot = under.sort((a, b) => a.depth - b.depth).at(-1);
    if (!spot || !this.film) return "";
    const { name } = this.film.data.looks[spot.state];
    return spot.count ? `${name} ${spot.count}` : `#${this.film.reel.ids[spot.node]} ${name}`;
  }

  /** The spots in pixels, and the length of a bond. @param {Film} film */
  #placed(film) {
    const { canvas, camera, live } = this;
    // The player writes over the top and the bottom of its stage.
    const [width, height] = [canvas.clientWidth - 16, canvas.clientHeight - (live ? 84 : 8)];
    const scene = arrange(film, camera, width / height, live ? film.focus().nodes : []);
    const unit = camera.zoom * Math.min(width / scene.width, height / scene.height, live ? 84 : 46);
    const left = (canvas.clientWidth - scene.width * unit) / 2 + camera.x;
    const top = (canvas.clientHeight - scene.height * unit) / 2 + camera.y + (live ? 4 : 0);
    for (const spot of scene.spots) [spot.x, spot.y] = [left + spot.x * unit, top + spot.y * unit];
    return { spots: scene.spots, unit };
  }

  /** @param {boolean} glide */
  draw(glide = false) {
    const { film } = this;
    cancelAnimationFrame(this.#animation);
    if (!film || this.canvas.clientWidth === 0) return;
    this.#paintedSize = this.#size();
    const { spots, unit } = this.#placed(film);
    /** @param {Spot[]} shown @param {number} size */
    const paint = (shown, size) => {
      [this.#spots, this.#unit] = [shown, size];
      new Painter(freshContext(this.canvas), film, this.camera, size).paint(shown, this.live);
    };
    if (!glide || spots.length > MOST_GLIDING || matchMedia("(prefers-reduced-motion)").matches) {
      paint(spots, unit);
      return;
    }
    const before = new Map(this.#spots.filter((s) => s.node >= 0).map((s) => [s.node, s]));
    const [oldUnit, began] = [this.#unit, performance.now()];
    const frame = () => {
      const left = (1 - Math.min((performance.now() - began) / GLIDE, 1)) ** 3;
      const between = spots.map((spot) => {
        const { x, y } = before.get(spot.node) ?? spot;
        return { ...spot, x: spot.x + (x - spot.x) * left, y: spot.y + (y - spot.y) * left };
      });
      paint(between, unit + (oldUnit - unit) * left);
      if (left > 0) this.#animation = requestAnimationFrame(frame);
    };
    frame();
  }
}
