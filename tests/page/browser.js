// Writing a page with fairsol, and opening it in headless Chromium with no network.
//
// $FAIRSOL is the binary and $CHROMIUM the browser. Screenshots go to target/screenshots.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "fairsol-page-"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  args: [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
  ],
});
const sessions = new WeakMap();
after(async () => {
  await browser.close();
  rmSync(scratch, { recursive: true });
});

export const write = (name, text) => writeFileSync(join(scratch, name), text);
export const read = (name) => readFileSync(join(scratch, name), "utf8");
export const conformance = (name) => join(root, "tests/conformance", `${name}.fsol`);

export function fairsol(...args) {
  const ran = spawnSync(process.env.FAIRSOL, args, {
    cwd: scratch,
    encoding: "utf8",
    maxBuffer: 1e9,
  });
  assert.ok([0, 1, 3].includes(ran.status), `${ran.error ?? ran.stderr}`);
  return ran.stdout;
}

/** Runs in the page, and keeps on each canvas the texts and discs of its last painting. */
function recordPainting() {
  const context = CanvasRenderingContext2D.prototype;
  const spy = (method, note) => {
    const real = context[method];
    context[method] = function (...args) {
      note(this, ...args);
      return real.apply(this, args);
    };
  };
  // A painting begins by scaling the context.
  spy("scale", ({ canvas }) => (canvas.painted = { texts: [], discs: [] }));
  spy("fillText", ({ canvas }, text, x, y) => canvas.painted.texts.push({ text, x, y }));
  spy("arc", (self, x, y, radius) => (self.lastArc = { x, y, radius }));
  spy("fill", (self) => self.canvas.painted.discs.push({ ...self.lastArc, fill: self.fillStyle }));
}

/**
 * Runs fairsol with --html and opens the page. The test fails if the page logs or throws anything,
 * or asks for anything but itself.
 */
export async function open(test, args, options = {}) {
  const file = join(scratch, "page.html");
  fairsol(...args, "--html", file);
  const viewport = { width: 1280, height: 1100 };
  const page = await browser.newPage({
    viewport,
    offline: true,
    reducedMotion: "reduce",
    ...options,
  });
  const [url, faults] = [pathToFileURL(file).href, []];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.url() === url || faults.push(request.url()));
  test.after(async () => {
    const name = test.name.replaceAll(/\W+/g, "-");
    await page.screenshot({ path: join(root, "target/screenshots", `${name}.png`) });
    await page.close();
    assert.deepEqual(faults, []);
  });
  await page.addInitScript(recordPainting);
  page.setDefaultTimeout(300_000);
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  sessions.set(page, session);
  await page.goto(url);
  return page;
}

/** The milliseconds of CPU time that the page's main thread has had, once it has painted. */
export async function cpuTime(page) {
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  const { metrics } = await sessions.get(page).send("Performance.getMetrics");
  return Math.round(1000 * metrics.find(({ name }) => name === "TaskDuration").value);
}

export const step = async (page) => Number(await page.inputValue("#step"));
export const texts = (page, selector) => page.locator(selector).allTextContents();

/** The nodes on the stage by their numbers, each with its label, colour, centre and highlight. */
export async function nodes(page) {
  const { texts, discs } = await page.evaluate(() => document.getElementById("stage").painted);
  const found = new Map();
  texts.forEach(({ text }, at) => {
    if (!text.startsWith("#")) return;
    // The state is written just before the number, and nearest to the centre.
    const label = texts[at - 1];
    const distance = ({ x, y }) => Math.hypot(x - label.x, y - label.y);
    const { x, y } = discs.reduce((a, b) => (distance(b) < distance(a) ? b : a));
    const layers = discs.filter((disc) => disc.x === x && disc.y === y);
    const node = { state: label.text, colour: layers.at(-1).fill, x, y, lit: layers.length > 1 };
    found.set(Number(text.slice(1)), node);
  });
  return found;
}
