"use strict";

// Curves as plots.py packs them, and the few points of one that a view needs.

const MISSING = 0xffff;
const BINS_IN_VIEW = 1200;

function unpack(curve) {
  if (!curve.values) {
    const bytes = atob(curve.data);
    curve.values = new Float32Array(bytes.length / 2).map((_, index) => {
      const code = bytes.charCodeAt(2 * index) | (bytes.charCodeAt(2 * index + 1) << 8);
      return code === MISSING ? NaN : curve.low + code * curve.scale;
    });
  }
  return curve.values;
}

function endOf(curve) {
  return curve.start + curve.step * unpack(curve).length;
}

// Every point while they are few; otherwise the least and greatest of each bin, so peaks survive.
function inView(curve, [from, to]) {
  const values = unpack(curve);
  const first = Math.max(0, Math.floor((from - curve.start) / curve.step));
  const stop = Math.min(values.length, Math.ceil((to - curve.start) / curve.step) + 1);
  const size = Math.max(1, Math.floor((stop - first) / BINS_IN_VIEW));
  const x = [];
  const y = [];
  for (let bin = first; bin < stop; bin += size) {
    for (const index of extremesOf(values, bin, Math.min(stop, bin + size))) {
      x.push(curve.start + curve.step * index);
      y.push(values[index]);
    }
  }
  return { x, y };
}

function extremesOf(values, first, stop) {
  let least = first;
  let greatest = first;
  for (let index = first + 1; index < stop; index++) {
    if (values[index] < values[least] || Number.isNaN(values[least])) least = index;
    if (values[index] > values[greatest] || Number.isNaN(values[greatest])) greatest = index;
  }
  return least === greatest ? [least] : [Math.min(least, greatest), Math.max(least, greatest)];
}
