// The ODE, the ensemble and the growth rate, for the `model` that equationsAt returns.
// Every estimate is made again at twice the step on the same noise, and its error includes the change.

const STEP_TIMES_RATE = 0.5;
const RECORDS = 128, LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95], SAMPLES = 2;
const PATH_STEPS = 200 * 1024, MOST_STEPS = 2 ** 13, MOST_PATHS = 200, FEWEST_PATHS = 50;
const GROWTH_STEPS = 2 ** 16, BATCHES = 32, RESCALE_EVERY = 64;

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const isNoisy = (model) => sum(model.variances) > 0;

// The largest eigenvalue of a matrix A that is non-negative off its diagonal, by bisection:
// z is above it exactly when every pivot of zI - A is positive.
function leadingEigenvalue(matrix) {
  const isAbove = (z) => {
    const rows = matrix.map((row, i) => row.map((entry, j) => (i === j ? z : 0) - entry));
    return rows.every((pivot, k) => {
      for (let i = k + 1; i < rows.length; i++) {
        rows[i] = rows[i].map((entry, j, row) => entry - (row[k] / pivot[k]) * pivot[j]);
      }
      return pivot[k] > 0;
    });
  };
  const exits = matrix.map((row, i) => row[i]);
  let low = Math.max(...exits), high = Math.max(...matrix.map(sum));
  for (let i = 0; i < 200; i++) {
    const middle = (low + high) / 2;
    if (isAbove(middle)) high = middle;
    else low = middle;
  }
  return Math.abs(low) > -1e-13 * Math.max(...exits) ? low : 0; // the sign of a rounding error means nothing
}

// The rate that a step must resolve near the disease-free state.
function fastestRate(model) {
  const drift = model.linear.rate(model.healthy) + Math.max(leadingEigenvalue(model.jacobian), 0);
  return Math.max(drift, 4 * Math.max(...model.variances));
}

// The states at RECORDS + 1 times, and the fastest rate met on the way.
function solveOde(model, horizon) {
  const path = new Path(model.ode, model.start, 0), states = [path.x.slice()], steps = 2 * MOST_STEPS;
  let rate = fastestRate(model);
  for (let i = 1; i <= steps; i++) {
    rate = Math.max(rate, model.ode.rate(path.x));
    if (!(horizon * rate <= STEP_TIMES_RATE * MOST_STEPS)) throw new TooStiff();
    path.drift(horizon / steps);
    if (i % (steps / RECORDS) === 0) states.push(path.x.slice());
  }
  return { states, rate };
}

function quantile(sorted, level) {
  const place = level * (sorted.length - 1), below = Math.floor(place);
  return sorted[below] + (place - below) * (sorted[below + 1] - sorted[below]);
}

// For each state in `shown`, its value at [time][path].
function samplePaths(model, horizon, shown, { paths, steps, records }) {
  const values = shown.map(() => Array.from({ length: records + 1 }, () => new Float64Array(paths)));
  const between = steps / records;
  for (let p = 0; p < paths; p++) {
    const path = new Path(model.sde, model.start, model.noises), noise = increments(p, steps, model.noises);
    for (let t = 0; t <= records; t++) {
      if (t) path.advance(horizon / steps, noise, (t - 1) * between, between);
      for (let k = 0; k < shown.length; k++) values[k][t][p] = path.x[shown[k]];
    }
  }
  return values;
}

// Curves for each state in `shown`. Faster rates get more steps and fewer paths, to keep the work the same.
function ensemble(model, horizon, shown) {
  const ode = solveOde(model, horizon);
  const steps = 2 ** Math.ceil(Math.log2(Math.max(4 * RECORDS, (horizon * ode.rate) / STEP_TIMES_RATE)));
  const paths = Math.min(Math.max(PATH_STEPS / steps, FEWEST_PATHS), MOST_PATHS);
  const fine = samplePaths(model, horizon, shown, { paths, steps, records: RECORDS });
  const coarse = samplePaths(model, horizon, shown, { paths, steps: steps / 2, records: 1 });
  const panels = fine.map((values, k) => {
    const samples = Array.from({ length: SAMPLES }, (_, p) => values.map((row) => row[p]));
    values.forEach((row) => row.sort());
    const last = values[RECORDS], median = quantile(last, 0.5), ranks = 1 / Math.sqrt(paths);
    const stderr = (quantile(last, 0.5 + ranks) - quantile(last, 0.5 - ranks)) / 4;
    return {
      ode: ode.states.map((x) => x[shown[k]]),
      samples,
      bands: LEVELS.map((level) => values.map((row) => quantile(row, level))),
      finalMedian: { value: median, error: stderr + Math.abs(median - quantile(coarse[k][1].sort(), 0.5)) },
    };
  });
  return { panels, paths, step: horizon / steps };
}

// The growth rate in each stretch of one long path of the linearised equation, less the first stretch.
function batchRates(model, duration, steps) {
  const start = model.healthy.map((value, j) => (model.infected.includes(j) ? 1 : value));
  const path = new Path(model.linear, start, model.noises), noise = increments(MOST_PATHS, steps, model.noises);
  const rates = Array(BATCHES).fill(0);
  for (let i = 0; i < steps; i += RESCALE_EVERY) {
    path.advance(duration / steps, noise, i, RESCALE_EVERY);
    const size = sum(model.infected.map((j) => path.x[j]));
    for (const j of model.infected) path.x[j] /= size;
    rates[Math.floor((i * BATCHES) / steps)] += (Math.log(size) * BATCHES) / duration;
  }
  return rates.slice(1);
}

// Lambda, or null if infection enters from outside. Without noise it is an eigenvalue, and has no error.
function growthRate(model) {
  if (model.inflow > 0) return null;
  const noiseFree = leadingEigenvalue(model.jacobian);
  if (!isNoisy(model)) return { value: noiseFree, error: 0, noiseFree };
  const duration = (GROWTH_STEPS * STEP_TIMES_RATE) / fastestRate(model);
  // The stretches count as independent only if the vectors forget their past well within one.
  if (!((Math.min(...model.relaxation) * duration) / BATCHES >= 5)) throw new TooStiff();
  const fine = batchRates(model, duration, GROWTH_STEPS), n = fine.length, value = sum(fine) / n;
  const stderr = Math.sqrt(sum(fine.map((rate) => (rate - value) ** 2)) / (n - 1) / n);
  const stepChange = Math.abs(value - sum(batchRates(model, duration, GROWTH_STEPS / 2)) / n);
  const transient = 10 / duration; // classes that decay at one rate leave a factor up to t² in the size
  return { value, error: stderr + stepChange + transient, noiseFree };
}
