// Each slider moves its field's number. Its range stretches to take in a number that was typed.

import { inputOf, numberIn, scaleOf } from "./form.js";

const sliders = [...document.querySelectorAll("[type=range]")];
const ranges = new Map();

function rangeFor(slider, input) {
  const value = numberIn(input);
  let [low, high] = [slider.dataset.low, slider.dataset.high].map((end) => end * scaleOf(input));
  if (low > 0) {
    const half = Math.sqrt(high / low);
    return value > 0 && (value < low || value > high) ? [value / half, value * half] : [low, high];
  }
  const size = Math.abs(value);
  if (input.dataset.kind !== "angle" && size > 0 && (size > high || size < high / 50)) high = 2 * size;
  return [value < 0 ? -high : 0, high];
}

// A range that starts above zero is logarithmic.
const valueAt = ([low, high], share) => (low > 0 ? low * (high / low) ** share : low + (high - low) * share);
const shareOf = ([low, high], value) =>
  low > 0 ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);

export function placeSliders() {
  for (const slider of sliders) {
    const input = inputOf(slider.dataset.for);
    if (slider.dataset.placed === `${input.value} ${scaleOf(input)}`) continue;
    ranges.set(slider, rangeFor(slider, input));
    slider.value = slider.max * (shareOf(ranges.get(slider), numberIn(input)) || 0);
    describe(slider, input);
  }
}

function describe(slider, input) {
  slider.dataset.placed = `${input.value} ${scaleOf(input)}`;
  slider.setAttribute("aria-valuetext", `${input.value} ${input.nextElementSibling.textContent}`);
}

export function follow(slider) {
  const input = inputOf(slider.dataset.for);
  input.value = +valueAt(ranges.get(slider), slider.value / slider.max).toPrecision(3);
  describe(slider, input);
}
