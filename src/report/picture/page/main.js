// Filling in the page: the verdicts, the player, the gallery and the source.

/** @import { Data, Reel, Verdicts } from "./data" */

import { make, makeCurrent, part } from "./dom.js";
import { Film } from "./film.js";
import { Player } from "./player.js";
import { Stage } from "./stage.js";

/** @type {[Data, Reel[]]} */
const [data, reels] = JSON.parse(part("data").textContent ?? "");
/** @type {Map<number, HTMLElement>} For each film, the verdict that opens it. */
const openers = new Map();
/** @type {Player | undefined} */
let player;

/** @param {number} index */
function open(index) {
  const film = new Film(data, reels[index]);
  player ??= new Player(data, film);
  player.load(film);
  const { rival } = film.reel;
  part("rival").replaceChildren(rival === null ? "" : opener(rival, "", "the other execution ▸"));
  makeCurrent(part("table"), openers.get(index));
}

/** @param {number} index @param {string} classes @param {string} text */
function opener(index, classes, text) {
  const button = make("button", classes, text);
  button.title = "Show the trace";
  button.addEventListener("click", () => {
    open(index);
    // The keys are the player's from here on.
    button.blur();
    part("player").scrollIntoView({ block: "nearest" });
  });
  return button;
}

/** @param {Verdicts} verdicts */
function showVerdicts({ conclusion, counts, properties, rows }) {
  const headings = [
    ...counts.map((name) => make("th", "count", name)),
    ...properties.map(({ name, body }) => make("th", "", name, make("code", "", body))),
  ];
  const body = make("tbody", "");
  for (const row of rows) {
    const verdicts = row.verdicts.map(({ verdict, film }) => {
      if (film === null) return make("td", verdict, verdict);
      const button = opener(film, verdict, verdict);
      openers.set(film, button);
      return make("td", "", button);
    });
    body.append(
      make("tr", "", ...row.counts.map((count) => make("td", "count", count)), ...verdicts),
    );
  }
  part("table").append(make("thead", "", make("tr", "", ...headings)), body);
  part("conclusion").textContent = conclusion;
  const worst = ["violated", "unknown", "holds"].find((word) => body.querySelector(`.${word}`));
  part("conclusion").className = worst ?? "";
}

function showGallery() {
  for (const { film, name, caption } of data.tiles) {
    const canvas = make("canvas", "");
    const button = opener(film, "", reels[film].steps.length > 0 ? "trace ▸" : "open ▸");
    const words = [button, make("b", "", name), make("div", "faint", caption)];
    part("tiles").append(make("figure", "", canvas, make("figcaption", "", ...words)));
    new Stage(canvas, false).load(new Film(data, reels[film]));
  }
  if (data.omissions.length > 0) {
    part("omissions").textContent = `Not shown. ${data.omissions.join(" ")}`;
  }
  part("gallery").hidden = data.tiles.length + data.omissions.length === 0;
}

part("name").textContent = data.name;
part("model").textContent = data.model;
part("footer").textContent = `Written by fairsol ${data.version}.`;
for (const { name, text } of data.sources) {
  part("sources").append(make("details", "", make("summary", "", name), make("pre", "", text)));
}
if (data.verdicts) showVerdicts(data.verdicts);
part("notes").textContent = data.notes;
part("verdicts").hidden = !data.verdicts && !data.notes;
showGallery();
if (data.opening !== null) open(data.opening);
