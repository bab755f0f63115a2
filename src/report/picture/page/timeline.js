// The strip behind the slider: the share of each state, over the whole trace.

/** @import { Film } from "./film.js" */

import { freshContext } from "./dom.js";

const SAMPLES = 400;
/** With more states than this, those that differ only in their fields make one band. */
const MOST_BANDS = 64;

/** Winds the film through, and leaves it where it was. @param {Film} film */
export function sampleShares(film) {
  const { looks } = film.data;
  /** @type {Map<string, number>} */
  const firsts = new Map();
  const bands = looks.map(({ name, family }, state) => {
    const key = looks.length > MOST_BANDS ? family : name;
    if (!firsts.has(key)) firsts.set(key, state);
    return firsts.get(key) ?? state;
  });
  const [resume, columns] = [film.at, Math.min(film.length, SAMPLES)];
  const samples = Array.from({ length: columns + 1 }, (_, column) => {
    film.seek(columns && Math.round((column * film.length) / columns));
    const counts = new Map([...firsts.values()].map((band) => [band, 0]));
    for (const [state, count] of film.census()) {
      counts.set(bands[state], (counts.get(bands[state]) ?? 0) + Number(count));
    }
    return [...counts].map(([band, count]) => ({ colour: looks[band].colour, count }));
  });
  film.seek(resume);
  return samples;
}

/** @param {HTMLCanvasElement} canvas @param {ReturnType<typeof sampleShares>} samples */
export function drawShares(canvas, samples) {
  const context = freshContext(canvas);
  const width = canvas.clientWidth / Math.max(samples.length - 1, 0.5);
  samples.forEach((bands, column) => {
    const total = bands.reduce((sum, { count }) => sum + count, 0);
    let bottom = canvas.clientHeight;
    for (const { colour, count } of bands) {
      const height = (canvas.clientHeight * count) / total;
      bottom -= height;
      context.fillStyle = colour;
      context.fillRect(Math.floor((column - 0.5) * width), bottom, Math.ceil(width) + 1, height);
    }
  });
}
