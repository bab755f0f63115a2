// The page of --html, as a user sees and works it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "node:test";

import {
  conformance,
  cpuTime,
  fairsol,
  nodes,
  open,
  read,
  root,
  step,
  texts,
  write,
} from "./browser.js";

const PROTOCOL_5 = ["check", "leaderless-replication"];

test("the verdicts open their traces", async (t) => {
  const page = await open(t, PROTOCOL_5);
  assert.deepEqual(await texts(page, "td"), "6 3 26 3 holds violated holds holds".split(" "));
  assert.equal(await page.textContent("#conclusion"), "Violated: always_replicates.");
  assert.match(await page.textContent("#moral"), /^Nothing more can happen/);
  await page.click("td button.holds");
  assert.match(await page.textContent("#title"), /^replicates .* The witness has 8 steps/);

  assert.equal(await page.locator("figure").count(), 3);
  await page.click("figure button >> nth=0");
  assert.equal(await page.textContent("#total"), "5");
});

test("keys buttons and the slider move through a trace", async (t) => {
  const page = await open(t, PROTOCOL_5, { colorScheme: "dark", reducedMotion: "no-preference" });
  const keys = ["ArrowRight", "ArrowLeft", "Home", "ArrowLeft", "ArrowRight", "Shift+ArrowRight"];
  const reached = [];
  for (const key of keys) {
    await page.keyboard.press(key);
    reached.push(await step(page));
  }
  assert.deepEqual(reached, [5, 4, 0, 0, 1, 5]);
  await page.click("#back");
  assert.equal(await step(page), 4);
  assert.equal(await page.textContent("#moral"), "");
  const { width } = await page.locator("#slider").boundingBox();
  await page.click("#slider", { position: { x: 0.4 * width, y: 20 } });
  assert.equal(await step(page), 2);
  await page.keyboard.press("ArrowRight");
  assert.equal(await step(page), 3, "a key moves one step, also when the slider has the focus");

  await page.click("#steps li >> nth=1");
  await page.selectOption("#speed", "100");
  await page.click("#play");
  await page.waitForFunction(() => document.getElementById("play").textContent === "Play");
  assert.equal(await step(page), 5);
});

/** The steps as `replay` lists them: each rule, and the cell of each node that has one. */
function listed(trace) {
  const steps = fairsol("replay", trace).matchAll(/^ +\d+\. (.*) {3}line \d+\n(.*)/gm);
  return [...steps].map(([, rule, changes]) => {
    const cells = [...changes.matchAll(/#(\d+)\.. at \((.*?)\)/g)];
    const apart = changes.includes("splitting") || !changes.includes("they");
    const cell = ([, id, at]) => [Number(id), at.split(",").map(Number)];
    return { rule, cells: apart ? [] : cells.map(cell) };
  });
}

const MODELS = {
  population: [conformance("leader-election"), "-n", "6"],
  network: [conformance("network-star"), "-n", "6"],
  grid2d: [conformance("line-replication"), "-n", "6", "-p", "k=3"],
  turning: [conformance("aggregate"), "-n", "6"],
  grid3d: [conformance("line3d"), "-n", "3"],
};

for (const [model, args] of Object.entries(MODELS)) {
  test(`each step is shown as the replayer takes it, ${model}`, async (t) => {
    fairsol("run", ...args, "--seed", "1", "--trace", "t.json");
    const [{ steps }, lines] = [JSON.parse(read("t.json")), listed("t.json")];
    assert.ok(steps.length >= 2 && lines.length === steps.length);
    const placed = lines.some(({ cells }) => cells.length === 2);
    assert.equal(placed, "ports" in steps[0], "on a grid, there are cells to compare");
    const page = await open(t, ["replay", "t.json"], { viewport: { width: 1600, height: 1300 } });
    await page.keyboard.press("Home");
    const start = await nodes(page);
    const states = new Map([...start].map(([id, { state }]) => [id, state]));
    const colours = new Map();
    assert.equal(states.size, Number(args[2]));

    for (const [at, taken] of steps.entries()) {
      await page.keyboard.press("ArrowRight");
      taken.nodes.forEach((id, side) => states.set(id, taken.states[side]));
      const shown = await nodes(page);
      assert.deepEqual(new Map([...shown].map(([id, { state }]) => [id, state])), states);
      const lit = [...shown].filter(([, node]) => node.lit).map(([id]) => id);
      assert.deepEqual(new Set(lit), new Set(taken.nodes));
      for (const { state, colour } of shown.values()) {
        assert.equal(colours.get(colour) ?? state, state, "no two states share a colour");
        colours.set(colour, state);
      }
      const [rule, row] = await texts(page, "#rules [aria-current], #steps [aria-current]").then(
        (r) => r.reverse(),
      );
      assert.ok(rule.startsWith(lines[at].rule), rule);
      assert.deepEqual(new Set(row.match(/(?<=#)\d+/g).map(Number)), new Set(taken.nodes));
      if (lines[at].cells.length === 2) {
        const [[a, from], [b, to]] = lines[at].cells;
        const drawn = [shown.get(b).x - shown.get(a).x, shown.get(a).y - shown.get(b).y];
        const direction = drawn.map((pixels) => Math.sign(Math.round(pixels)) + 0);
        const [x, y, z] = to.map((end, axis) => end - from[axis]);
        // Space is seen from above and from the right, so x slopes down, and z comes down and left.
        assert.deepEqual(direction, model === "grid3d" ? [x - z, y - x - z] : [x, y]);
      }
    }
    await page.keyboard.press("Home");
    assert.deepEqual(await nodes(page), start, "going back undoes every step");
    await page.keyboard.press("End");
  });
}

test("a shape in space can be turned", async (t) => {
  const page = await open(t, ["check", conformance("square3d"), "-n", "5"]);
  const span = async () => {
    const shown = await nodes(page);
    return Math.round(shown.get(2).x - shown.get(0).x);
  };
  const first = await span();
  await page.keyboard.press("a");
  const keyed = await span();
  await page.hover("#stage");
  await page.mouse.down();
  await page.hover("#stage", { position: { x: 300, y: 200 } });
  await page.mouse.up();
  assert.equal(new Set([first, keyed, await span()]).size, 3);
  await page.keyboard.press("0");
  assert.equal(await span(), first);
});

test("the loop is marked, and goes round", async (t) => {
  write(
    "p.fsol",
    `protocol blink\nmodel population\nstates a, b, c, d, q\ninit a, rest q
     a, q -> b, q\nb, q -> c, q\nc, q -> d, q\nd, q -> c, q\nproperty ends: eventually silent`,
  );
  const page = await open(t, ["check", "p.fsol", "-n", "3"], {
    viewport: { width: 420, height: 1300 },
  });
  const looped = await texts(page, "#steps .looped");
  assert.deepEqual(
    looped.map((row) => row.slice(0, 1)),
    ["T", "3", "4"],
  );
  const [loop, all] = await Promise.all(
    ["#loop", "#timeline"].map((id) => page.locator(id).boundingBox()),
  );
  assert.ok(Math.abs(loop.width / all.width - 0.5) < 0.03);
  await page.keyboard.press("End");
  await page.keyboard.press("ArrowRight");
  assert.equal(await step(page), 3);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});

test("a counterexample of two executions has both", async (t) => {
  write(
    "p.fsol",
    `protocol race\nmodel population\nstates Y, N, q\naccept Y\ninit Y, N, rest q\nnondeterministic
     Y, N | q -> Y, Y\nN, Y | q -> N, N\nproperty one_answer: decides`,
  );
  const page = await open(t, ["check", "p.fsol", "-n", "3"]);
  assert.deepEqual(await texts(page, "#census li"), ["N × 3"]);
  await page.click("#rival button");
  assert.deepEqual(await texts(page, "#census li"), ["Y × 3"]);
});

test("names and comments stay text", async (t) => {
  const source = readFileSync(join(root, "tests/tools/hostile.pp"), "utf8");
  const name = `<img src=x onerror="window.escaped=1">&amp;'.pp`;
  write(name, source);
  const page = await open(t, ["check", name, "-n", "2"]);
  assert.equal(await page.evaluate(() => window.escaped), undefined);
  assert.equal(await page.locator("img, #rules b, #sources b").count(), 0);
  assert.equal(await page.locator("script").count(), 2);
  assert.ok((await texts(page, "summary")).includes(name));
  assert.ok((await texts(page, "details pre")).includes(source));
  assert.ok((await page.textContent("#rules [aria-current]")).includes("</text></script><b>&lt;"));
  assert.deepEqual(await texts(page, "#census code"), ["constructor", "λ_1"]);
});

/** Seeks about in a long trace. What keeps it quick is that the document stays small. */
async function windsThrough(t, page, total) {
  assert.equal(await step(page), total);
  const times = [await cpuTime(page)];
  for (const target of [0, total, total / 2, total / 2 + 1, total - 1]) {
    await page.fill("#slider", `${target}`);
    times.push(await cpuTime(page));
  }
  const seeks = times.slice(1).map((time, at) => time - times[at]);
  t.diagnostic(`CPU time: ${times[0]} ms to open, and ${seeks.join(", ")} ms to seek`);
  assert.ok((await page.locator("*").count()) < 2000);
  const row = await page.textContent("#steps [aria-current] .faint");
  assert.equal(row.trim(), (total - 1).toLocaleString("en-US"));
}

test("100000 steps through as many states", async (t) => {
  write(
    "p.fsol",
    `protocol counter\nmodel population\nstates q, c(k: 0..100000)\ninit c(0), rest q
     c(k), q -> c(k + 1), q if k < 100000\nproperty low: always count(c(100000)) == 0`,
  );
  const page = await open(t, ["check", "p.fsol", "-n", "1000000"]);
  await windsThrough(t, page, 100000);
  await page.fill("#step", "54321");
  assert.deepEqual((await texts(page, "#census li")).sort(), ["c(k: 54321) × 1", "q × 999,999"]);
});

test("100000 steps of a run on as many bonds", async (t) => {
  const page = await open(t, ["run", "square", "-n", `${225 * 225}`, "--seed", "1"]);
  await windsThrough(t, page, 2 * 224 * 225);
  assert.match(await page.innerText("#notes"), /seed 1[^]*builds_square +not violated by this run/);
  await page.fill("#step", "4");
  assert.equal((await texts(page, "#census li")).filter((row) => row === "q0 × 50,621").length, 1);
  await page.fill("#step", "60000");
});
