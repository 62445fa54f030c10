// The parts of the page that need no browser, on seeded random input and made-up physics.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { type Reading, csvOf, rangeOf } from "../../client/web/page/state/answers";
import { type Axis, faultOf, gridOf, positionOf, zoomed } from "../../client/web/page/state/axis";
import { shellWords } from "../../client/web/page/state/commands";
import { fixedFrom, focusFrom, secondsFrom } from "../../client/web/page/state/input";
import { HEIGHT_RULES, heightRuleValue } from "../../client/web/page/service/messages";
import { nameWith, optionsOf } from "../../client/web/page/service/model_name";
import { modelFlags, modelKey } from "../../client/web/page/service/model_spec";
import { phaseLabels } from "../../client/web/page/state/phases";
import { Scene } from "../../client/web/page/state/scene";
import { sequenceFrom, textFrom } from "../../client/web/page/state/sequence";
import { fieldText, measurementText } from "../../client/web/page/state/text";
import { type View, fragmentOf, unusedFields, viewFrom } from "../../client/web/page/state/view";
import { Vocabulary } from "../../client/web/page/service/vocabulary";
import { seenFrom } from "../../client/web/page/state/walk";
import { DESCRIPTION, K, PULL, THERMAL_VARIABLES, W, storedModel } from "./made_up_server";

const vocabulary = new Vocabulary({ ...DESCRIPTION, thermalVariables: THERMAL_VARIABLES });

let state = 1;

/** This is Park and Miller's generator. */
function uniform(low = 0, high = 1): number {
  state = (state * 48271) % 2147483647;
  return low + ((high - low) * state) / 2147483647;
}

function randomAxis(): Axis {
  const low = 10 ** uniform(-6, 3);
  return { low, high: low * (1 + 10 ** uniform(-5, 3)), logarithmic: uniform() < 0.5 };
}

test("a measurement is rounded together with its error", () => {
  const cases: [number, number, string][] = [
    [126.00512, 0.0021, "126.005 ± 0.002"],
    [1.77431, 0.00149, "1.7743 ± 0.0015"],
    [1.294282, 0.00009997, "1.29428 ± 0.00010"],
    [-0.002, 0.3, "0.0 ± 0.3"],
    [1234.5, 56, "(1.23 ± 0.06)e3"],
    [1.234e-7, 4e-9, "(1.23 ± 0.04)e-7"],
    [2 / 3, 0, "0.6666666667"],
    [0, 0, "0"],
  ];
  for (const [value, error, text] of cases) assert.equal(measurementText(value, error), text);

  for (let trial = 0; trial < 3000; ++trial) {
    const value = uniform(-1, 1) * 10 ** (uniform(-1, 1) * (trial % 2 ? 250 : 8));
    const error = Math.abs(value) * 10 ** uniform(-7, 3);
    const text = measurementText(value, error);
    const [, digits, errorDigits, exponent = "0"] =
      /^\(?(\S+) ± ([\d.]+)(?:\)e(\S+))?$/.exec(text) ?? [];
    const scale = 10 ** Number(exponent);
    assert(Math.abs(Number(digits) * scale - value) <= 0.26 * error, text);
    assert(Math.abs(Number(errorDigits) * scale - error) <= 0.26 * error, text);
  }
});

test("a grid has valid weights, each near the middle of its cell", () => {
  for (let trial = 0; trial < 500; ++trial) {
    const axis = randomAxis();
    const grid = gridOf(W, axis, 151);
    assert.deepEqual([grid[0], grid.at(-1)], [axis.low, axis.high]);
    grid.forEach((value, i) => assert(Math.abs(150 * positionOf(axis, value) - i) < 0.06));
  }
  assert.deepEqual(gridOf(W, { low: 0, high: 0.3, logarithmic: false }, 4), [0, 0.1, 0.2, 0.3]);
});

test("zooming never leaves the valid weights", () => {
  for (const weight of [{ ...W, mayBeZero: true }, W]) {
    let axis = randomAxis();
    for (let step = 0; step < 2000; ++step) {
      const from = uniform(-1.5, 0.9);
      axis = zoomed(weight, step % 50 ? axis : randomAxis(), from, uniform(from, 2));
      assert.equal(faultOf(weight, axis), undefined);
    }
  }
  const linear = { low: 0, high: 3, logarithmic: false };
  assert.deepEqual(zoomed(K, linear, 1 / 3, 0.5), { ...linear, low: 1, high: 1.5 });
  assert.deepEqual(zoomed(K, linear, -1, 2), { ...linear, low: 0, high: 6 });
  const logarithmic = { low: 0.1, high: 10, logarithmic: true };
  assert.deepEqual(zoomed(K, logarithmic, -1, 2), { ...logarithmic, ...K.limits });
});

test("the address holds the whole view", () => {
  for (let trial = 0; trial < 200; ++trial) {
    const view: View = {
      model: {
        name: "a&b=%2C c",
        dimension: 4,
        interfaceDimension: 1,
        fixed: { w: uniform(), k: 2 },
      },
      length: trial % 2 ? -1 : trial + 1,
      quantity: trial % 3 ? "density_t" : "covariance_mt",
      height: "signed",
      slider: "k",
      point: { k: 0, w: 10 ** uniform(-6, 6), f: 2 },
      axes: {
        k: { low: 0, high: uniform(1, 20), logarithmic: false },
        w: randomAxis(),
        f: randomAxis(),
      },
      energies: trial % 3 ? { ...(trial % 2 ? { w: -uniform(), k: 0 } : {}) } : undefined,
      labels: { w: "a&b=c, 1.0: é" },
      cutLengths: [-1, 8],
      phases: uniform() < 0.5,
      swap: uniform() < 0.5,
      extension: uniform() < 0.5,
      walk: uniform() < 0.5,
      logColours: uniform() < 0.5,
      boundaries: uniform() < 0.5,
    };
    assert.deepEqual(viewFrom(vocabulary, fragmentOf(vocabulary, view)), view);
    assert.deepEqual(unusedFields(vocabulary, fragmentOf(vocabulary, view)), []);
  }
  const brief = "#model=stiff&fix=w=6&k=3&w-axis=0.5:4:log";
  assert.equal(fragmentOf(vocabulary, viewFrom(vocabulary, brief)), brief);
});

test("nonsense in the address gives the defaults", () => {
  const nonsense = "#length=-3&w=0&f=&k=21&slider=q&k-axis=0:1:log&w-axis=3:2&cuts=x,1.5&%";
  assert.deepEqual(viewFrom(vocabulary, nonsense), viewFrom(vocabulary, ""));
});

test("the fields of an address that are not followed are named", () => {
  const sound = "#model=stiff&dimension=3&fix=w=2.0, k=0&length=1e2&w-axis=.5:4:log&cuts=";
  assert.deepEqual(unusedFields(vocabulary, sound), []);
  const unused = ["w=0", "k=0x2", "q=1", "f-axis=1:3:50", "lenght=8", "cuts=4,x", "length=6"];
  assert.deepEqual(unusedFields(vocabulary, `#length=4&${unused.join("&")}`), unused);
});

test("typed text is read as the command line reads it", () => {
  const times = ["90", "1e3", "1h30m", "1.5d", "250ms"];
  assert.deepEqual(times.map(secondsFrom), [90, 1000, 5400, 129600, 0.25]);
  for (const text of ["", "0s", "-5", "1h30", "5 min", "0x10", "1e999", "1,5"]) {
    assert.throws(() => secondsFrom(text), /above zero/, text);
  }
  assert.deepEqual(focusFrom([W, K], "k=0:1, w = 2"), {
    k: { low: 0, high: 1 },
    w: { low: 2, high: 2 },
  });
  for (const text of ["k= :1", "w=1:3:5", "w=1,5", "w=1,w=2", "w=0x2", "w=-1", "q=1"]) {
    assert.throws(() => focusFrom([W, K], text), Error, text);
    assert.throws(() => fixedFrom([W, K], text), Error, text);
  }
  assert.throws(() => fixedFrom([W, K], "w=1:2"), /w=3,k=0\.5/);
  assert.throws(() => fixedFrom([W, K], "k=21"), /k is 0 or a number from 0\.05 to 20,/);
  assert.throws(() => fixedFrom([W, K], "w=0"), /w is a number from 1e-6 to 1e6,/);
});

test("a model is the same with and without its defaults", () => {
  const filled = { name: "stiff", dimension: 3, interfaceDimension: 2, fixed: { w: 2, k: 1 } };
  const unknown = { name: "other", dimension: 2, interfaceDimension: 1, fixed: {} };
  assert.equal(modelKey(vocabulary, unknown), "model other");
  assert.equal(
    modelKey(vocabulary, filled),
    modelKey(vocabulary, { name: "stiff", fixed: { k: 1, w: 2 } }),
  );
  assert.notEqual(
    modelKey(vocabulary, filled),
    modelKey(vocabulary, { ...filled, dimension: 2, interfaceDimension: 1 }),
  );
});

test("a wild unreliable value does not flatten a figure", () => {
  const at = (value: number, reason = ""): Reading => ({ value, reason }) as Reading;
  assert.deepEqual(rangeOf([at(1), at(3), at(0.5, "few"), at(1e9, "few")]), [0.5, 5]);
  assert.deepEqual(rangeOf([at(1, "few"), at(1e9, "few")]), [1, 1e9]);
});

test("text in a CSV file stays text", () => {
  const reasons = ['=1+1,"x"'];
  const response = { length: 4, weights: [], columns: [], reliable: [false], reasons, phases: [] };
  assert.equal(csvOf([response]), `length,reliable,reason\n4,false,"'=1+1,""x"""\n`);
});

function sceneOf(fragment: string, name: string, fixed: Record<string, number> = {}): Scene {
  return new Scene(vocabulary, viewFrom(vocabulary, fragment), storedModel(name, fixed));
}

test("a new model takes its axes, its point and its labels from the description", () => {
  const scene = sceneOf("#quantity=covariance_mt&height=above&boundaries=on", "stiff");
  assert.deepEqual([scene.plane, scene.sliderWeight], [["w", "k"], undefined]);
  assert.deepEqual(scene.query([8], ["k"], 3), {
    model: scene.model.spec,
    lengths: [8],
    weights: [
      { name: "w", values: [3] },
      { name: "k", values: [0, 1, 2] },
    ],
  });
  assert.equal(scene.title(["w"], 8), "stiff, n = 8, k = 0.5");
  assert.deepEqual([scene.field.label, scene.view.logColours], ["cov(m, t)/n", true]);
  assert.equal(scene.showsBoundaries, false);
  assert.equal(fieldText(vocabulary.field("undescribed")), "undescribed");
});

test("the slider holds the last of three free weights, unless another is chosen", () => {
  assert.deepEqual(sceneOf("", "tugged").plane, ["w", "f"]);
  assert.deepEqual(sceneOf("#slider=w", "tugged").plane, ["f", "k"]);
  assert.equal(sceneOf("#slider=w", "tugged", { f: 2 }).sliderWeight, undefined);
});

test("a height rule is followed only where the model offers it", () => {
  const chosen = sceneOf("#height=clamped", "tugged");
  assert.equal(chosen.title(["w", "f", "k"]), "tugged, z clamped");
  assert.match(JSON.stringify(chosen.query([8])), /"heightRule":"HEIGHT_RULE_CLAMPED"/);
  assert.equal(sceneOf("#height=signed", "tugged").otherHeightRule, undefined);
  assert.equal(sceneOf("#height=clamped", "tugged", { f: 2 }).otherHeightRule, undefined);
});

test("a solved model has the infinite length, and no axis for a weight without a quantity", () => {
  const scene = sceneOf("#boundaries=on", "ideal");
  assert.deepEqual([scene.length, scene.variables, scene.showsBoundaries], [-1, ["w", "f"], true]);
});

test("the height rules are those of the API", () => {
  const proto = readFileSync(`${process.env.PERMEA_SOURCE ?? ""}/proto/permea/v1/model.proto`);
  const values = proto.toString().match(/HEIGHT_RULE_\w+(?= = [1-9])/g);
  assert.deepEqual(HEIGHT_RULES.map(heightRuleValue), values);
});

const polymers = new Vocabulary({
  ...DESCRIPTION,
  presets: DESCRIPTION.presets.map((one) => ({
    ...one,
    standsFor: one.name === "tugged" ? "tugged" : "",
  })),
});

test("a polymer's options become flags, and its lattice gives its dimension", () => {
  const name = "tugged vary=w,k lattice=kagome wall ceiling=0";
  const spec = { name, dimension: 2, interfaceDimension: 1, fixed: { f: 0 } };
  assert.equal(
    modelFlags(polymers, spec).join(" "),
    "--model tugged --vary w,k --lattice kagome --wall --ceiling 0 --fix f=0",
  );
  assert.equal(nameWith("tugged", optionsOf(name)), name);
  assert.throws(() => nameWith("tugged", new Map([["ceiling", "3\twall"]])), /without spaces/);
});

test("a weight may be 0 in a polymer, and not in the model that is chosen next", () => {
  const fragment = "#model=tugged+wall&fix=f=0&w=0&w-axis=0:2";
  const view = viewFrom(polymers, fragment);
  assert.equal(fragmentOf(polymers, view), fragment);
  assert.deepEqual(unusedFields(polymers, "#model=tugged+height=signed&f=0&w=0"), ["f=0"]);
  const next = storedModel("stiff");
  const scene = new Scene(polymers, view, next);
  assert.deepEqual([scene.valueOf("w"), scene.axisOf("w").low], [3, 1]);
  assert.equal(fragmentOf(polymers, { ...view, model: next.spec }), "#model=stiff");
});

test("a model's own axes come before the description's, and hold the point", () => {
  const axes = { w: { low: 1.25, high: 1.35 }, f: { low: 2, high: 2 }, k: { low: 0, high: 9 } };
  const model = { ...storedModel("tugged"), axes };
  const scene = new Scene(polymers, viewFrom(polymers, "#k-axis=0:2"), model);
  assert.deepEqual(
    scene.variables.map((name) => scene.axisOf(name).high),
    [1.35, 4, 2],
  );
  assert.deepEqual(scene.constants(), { w: 1.3, f: 3, k: 0.5 });
});

test("a sequence is read as people save one", () => {
  const fasta = ">sp|1 café, 7 letters\r\n; a comment\r# another\nHP P2\n\n\tphH*\n";
  for (const text of [fasta, `\ufeff${fasta}`]) {
    const wide = (): Buffer => Buffer.from(text, "utf16le");
    for (const bytes of [Buffer.from(text), wide(), wide().swap16()]) {
      assert.equal(sequenceFrom(textFrom(bytes)), "HPP2phH");
    }
  }
  for (const text of ["", ">a\n*", ">a\nH\n>b\nP", "H\n>b\nP", "HP\n3 HP", "HP 10"]) {
    assert.throws(() => sequenceFrom(text), /the sequence has/, text);
  }
});

test("an energy takes a weight's place, and the force that of the height's weight", () => {
  const scene = sceneOf("#energy=w=-2&force=-1", "tugged");
  assert.deepEqual([scene.plane, scene.sliderWeight], [["force", "temperature"], "k"]);
  assert.equal(scene.title(["k"]), "tugged, ε(w) = -2, F = -1, T = 3");
  assert.deepEqual(sceneOf("#energy=none", "tugged").energies, {});
  assert.deepEqual(sceneOf("#energy=w=-2,k=1", "stiff").plane, ["temperature"]);
  assert.deepEqual(sceneOf("#energy=w=-2&swap=on", "stiff").plane, ["temperature", "k"]);
  // The temperature must have something to act on.
  assert.deepEqual(sceneOf("#energy=none", "stiff").energies, { w: -1 });
  assert.deepEqual(sceneOf("#energy=w=-2", "stiff", { w: 2 }).energies, { k: -1 });
  assert.deepEqual(unusedFields(vocabulary, "#energy=f=1"), ["energy=f=1"]);
  assert.deepEqual(unusedFields(new Vocabulary(DESCRIPTION), "#energy=w=1"), ["energy=w=1"]);
  const pushed = { low: -3, high: -1, logarithmic: false };
  assert.deepEqual(zoomed(PULL, pushed, -9, 2), { ...pushed, low: -9, high: 1 });
});

test("a shell reads a command's words as they were given", () => {
  const letters = "a-=~ '\"\\$`!*;#\n{,}é";
  const word = (): string =>
    Array.from(
      { length: uniform(0, 5) },
      () => letters[Math.floor(uniform(0, letters.length))],
    ).join("");
  const flags = Array.from({ length: 2000 }, word);
  const line = shellWords({ program: "printf", flags, needsToken: false }, ["%s|"]).join(" ");
  assert.equal(execFileSync("bash", ["-c", line], { encoding: "utf8" }), `${flags.join("|")}|`);
});

test("a phase's label stands in that phase, and a sliver gets none", () => {
  const side = 61;
  for (let trial = 0; trial < 30; ++trial) {
    const [radius, x, y] = [uniform(0.15, 0.3), uniform(0.35, 0.65), uniform(0.35, 0.65)];
    const phaseAt = (up: number, across: number): string =>
      up === 0 ? "sliver" : Math.hypot(across - x, up - y) < radius ? "disc" : "around";
    const readings = Array.from({ length: side * side }, (_, i) => {
      const phase = phaseAt(Math.floor(i / side) / (side - 1), (i % side) / (side - 1));
      return { phase, reason: "" } as Reading;
    });
    const labels = phaseLabels(readings, side);
    assert.deepEqual(
      labels.map(({ up, across }) => phaseAt(up, across)),
      ["around", "disc"],
    );
    assert(Math.hypot((labels[1]?.across ?? 0) - x, (labels[1]?.up ?? 0) - y) < 0.04);
  }
});

test("turning a walk keeps its distances, and does not mirror it", () => {
  for (let trial = 0; trial < 100; ++trial) {
    const viewpoint = { turn: uniform(-7, 7), tilt: uniform(-1.5, 1.5) };
    const [a, b] = [seenFrom(viewpoint, [1, 0, 0]), seenFrom(viewpoint, [0, 1, 0])];
    const cross = [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
    seenFrom(viewpoint, [0, 0, 1]).forEach((x, i) =>
      assert(Math.abs(x - (cross[i] ?? NaN)) < 1e-12),
    );
    assert(Math.abs(Math.hypot(...seenFrom(viewpoint, [2, 3, 6])) - 7) < 1e-12);
  }
});
