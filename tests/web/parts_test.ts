// The parts of the page that need no browser, on seeded random input.
import assert from "node:assert/strict";
import { test } from "node:test";
import { type Reading, csvOf, rangeOf } from "../../client/web/page/answers";
import { type Axis, faultOf, gridOf, positionOf, zoomed } from "../../client/web/page/axis";
import { fixedFrom, focusFrom, secondsFrom } from "../../client/web/page/input";
import { measurementText } from "../../client/web/page/text";
import {
  type View,
  fragmentOf,
  modelKey,
  unusedFields,
  viewFrom,
} from "../../client/web/page/view";

let state = 1;

/** Park and Miller's generator. */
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
    const grid = gridOf(axis, 151);
    assert.deepEqual([grid[0], grid.at(-1)], [axis.low, axis.high]);
    grid.forEach((value, i) => assert(Math.abs(150 * positionOf(axis, value) - i) < 0.06));
  }
  assert.deepEqual(gridOf({ low: 0, high: 0.3, logarithmic: false }, 4), [0, 0.1, 0.2, 0.3]);
});

test("zooming never leaves the valid weights", () => {
  for (const weight of ["b", "w"]) {
    let axis = randomAxis();
    for (let step = 0; step < 2000; ++step) {
      const from = uniform(-1.5, 0.9);
      axis = zoomed(weight, step % 50 ? axis : randomAxis(), from, uniform(from, 2));
      assert.equal(faultOf(weight, axis), undefined);
    }
  }
  const linear = { low: 0, high: 3, logarithmic: false };
  assert.deepEqual(zoomed("b", linear, 1 / 3, 0.5), { ...linear, low: 1, high: 1.5 });
  assert.deepEqual(zoomed("b", linear, -1, 2), { ...linear, low: 0, high: 6 });
});

test("the address holds the whole view", () => {
  for (let trial = 0; trial < 200; ++trial) {
    const view: View = {
      model: {
        name: "a&b=%2C c",
        dimension: 4,
        interfaceDimension: 1,
        fixed: { w: uniform(), y: 2 },
      },
      length: trial % 2 ? -1 : trial + 1,
      quantity: trial % 3 ? "density_m" : "largest_eigenvalue",
      height: "signed",
      slider: "b",
      point: { b: 0, w: 10 ** uniform(-6, 6), y: 2 },
      axes: { b: randomAxis(), w: randomAxis(), y: randomAxis() },
      cutLengths: [-1, 8],
      logColours: uniform() < 0.5,
      boundaries: uniform() < 0.5,
    };
    assert.deepEqual(viewFrom(fragmentOf(view)), view);
    assert.deepEqual(unusedFields(fragmentOf(view)), []);
  }
  const brief = "#model=full&fix=w=6&y=3&b-axis=0.5:4:log";
  assert.equal(fragmentOf(viewFrom(brief)), brief);
});

test("nonsense in the address gives the defaults", () => {
  const nonsense = "#length=-3&w=0&b=&y=1e99&slider=a&b-axis=0:1:log&w-axis=3:2&cuts=x,1.5&%";
  assert.deepEqual(viewFrom(nonsense), viewFrom(""));
});

test("the fields of an address that are not followed are named", () => {
  const sound = "#model=full&dimension=2&fix=y=2.0, b=0&length=1e2&w-axis=.5:4:log&cuts=";
  assert.deepEqual(unusedFields(sound), []);
  const unused = ["w=0", "b=0x2", "y-axis=1:3:50", "lenght=8", "cuts=4,x", "length=6"];
  assert.deepEqual(unusedFields(`#length=4&${unused.join("&")}`), unused);
});

test("typed text is read as the command line reads it", () => {
  const times = ["90", "1e3", "1h30m", "1.5d", "250ms"];
  assert.deepEqual(times.map(secondsFrom), [90, 1000, 5400, 129600, 0.25]);
  for (const text of ["", "0s", "-5", "1h30", "5 min", "0x10", "1e999", "1,5"]) {
    assert.throws(() => secondsFrom(text), /above zero/, text);
  }
  assert.deepEqual(focusFrom("b=0:1, y = 2"), { b: { low: 0, high: 1 }, y: { low: 2, high: 2 } });
  for (const text of ["b= :1", "w=1:3:5", "w=1,5", "w=1,w=2", "w=0x2", "w=-1", "q=1"]) {
    assert.throws(() => focusFrom(text), Error, text);
    assert.throws(() => fixedFrom(text), Error, text);
  }
  assert.throws(() => fixedFrom("w=1:2"), /w=6/);
});

test("a model is the same with and without its defaults", () => {
  const filled = { name: "full", dimension: 2, interfaceDimension: 1, fixed: { y: 2, b: 1 } };
  assert.equal(modelKey(filled), modelKey({ name: "full", fixed: { b: 1, y: 2 } }));
  assert.notEqual(modelKey(filled), modelKey({ ...filled, dimension: 3, interfaceDimension: 2 }));
});

test("a wild unreliable value does not flatten a figure", () => {
  const at = (value: number, doubt = ""): Reading => ({ value, doubt }) as Reading;
  assert.deepEqual(rangeOf([at(1), at(3), at(0.5, "few"), at(1e9, "few")]), [0.5, 5]);
  assert.deepEqual(rangeOf([at(1, "few"), at(1e9, "few")]), [1, 1e9]);
});

test("text in a CSV file stays text", () => {
  const reasons = ['=1+1,"x"'];
  const response = { length: 4, weights: [], columns: [], reliable: [false], reasons, phases: [] };
  assert.equal(csvOf([response]), `length,reliable,reason\n4,false,"'=1+1,""x"""\n`);
});
