// Advancing an equation: half a step of drift, the noise, then the other half, each by the model's flows.
// With noises that commute this splitting has weak order 2, and it conserves the number of plants.

class TooStiff extends Error {}

const MOST_SUBSTEPS = 500;

// A uniform number for each whole number, so that the same settings always draw the same picture.
function uniform(index) {
  let bits = Math.imul(index + 1, 0x9e3779b9);
  bits = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
}

function normal(index) {
  return Math.sqrt(-2 * Math.log(uniform(2 * index))) * Math.cos(2 * Math.PI * uniform(2 * index + 1));
}

// One path's standardised increments over a power of two of steps. Halving the step refines the same
// Brownian path, so the picture does not jump when a slider changes the step.
const knownIncrements = new Map();
function increments(path, steps, noises) {
  const first = path * 2 ** 20 + steps * noises; // no two paths or levels share a random number
  if (!knownIncrements.has(first)) {
    const fine = new Float64Array(steps * noises);
    if (steps === 1) fine.forEach((_, k) => (fine[k] = normal(first + k)));
    else {
      const coarse = increments(path, steps / 2, noises);
      for (let i = 0; i < coarse.length; i++) {
        const left = 2 * i - (i % noises), bridge = normal(first + i);
        fine[left] = (coarse[i] + bridge) * Math.SQRT1_2;
        fine[left + noises] = (coarse[i] - bridge) * Math.SQRT1_2;
      }
    }
    knownIncrements.set(first, fine);
  }
  return knownIncrements.get(first);
}

// A state `x` of one of the model's systems, and the means to move it.
class Path {
  constructor(system, start, noises) {
    this.system = system;
    this.x = Float64Array.from(start);
    this.dW = new Float64Array(noises);
  }

  // A burst of vectors raises the rates for a while; then the step is divided.
  drift(h) {
    const parts = Math.ceil(h * this.system.rate(this.x)) || 1;
    if (parts > MOST_SUBSTEPS) throw new TooStiff();
    for (let i = 0; i < parts; i++) this.system.drift(this.x, h / parts);
  }

  // `count` steps of length h, driven by the increments from step `first` on.
  advance(h, noise, first, count) {
    const { x, dW } = this, scale = Math.sqrt(h);
    this.drift(h / 2);
    for (let i = 0; i < count; i++) {
      for (let k = 0; k < dW.length; k++) dW[k] = scale * noise[(first + i) * dW.length + k];
      this.system.noise(x, 1, dW);
      this.drift(i + 1 < count ? h : h / 2);
      // The equation itself stays non-negative, so anything else is the step's fault.
      for (let j = 0; j < x.length; j++) if (!(x[j] > -1e-300)) throw new TooStiff();
    }
  }
}
