// The settings: a scenario's name, and the text of each value that differs from that scenario's.
// They are read from the page's address, and written to it and to a scenario file.

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const SMALLEST = 1e-12, LARGEST = 1e12;

// Why this text cannot be the parameter's value, or "" if it can.
function faultOf(key, text) {
  const { meaning, low, high, above_low } = EXPLORER.limits[key], value = Number(text);
  const must = (rule) => `The ${meaning} must be ${rule}, not “${text}”.`;
  if (!DECIMAL.test(text)) return must("a number such as 0.05");
  if (value < low || (above_low && value === low)) return must(`${above_low ? "above" : "at least"} ${low}`);
  if (high !== null && value > high) return must(`at most ${high}`);
  const isZero = !/^[^e]*[1-9]/i.test(text);
  return isZero || (value >= SMALLEST && value <= LARGEST) ? "" : must("of a size between 10⁻¹² and 10¹²");
}

class Settings {
  constructor(name) {
    this.name = name;
    this.scenario = EXPLORER.scenarios[name];
    this.changes = new Map();
    this.addressFaults = [];
  }

  static fromQuery(query) {
    const given = new URLSearchParams(query), names = Object.keys(EXPLORER.scenarios);
    const name = given.get("scenario") ?? names[0];
    const settings = new Settings(names.includes(name) ? name : names[0]), faults = [];
    if (name !== settings.name) faults.push(`The address asks for an unknown scenario, “${name}”.`);
    for (const key of new Set(given.keys())) {
      if (given.getAll(key).length > 1) faults.push(`The address gives “${key}” more than once.`);
      else if (Object.hasOwn(EXPLORER.limits, key)) settings.set(key, given.get(key));
      else if (key !== "scenario") faults.push(`The address sets “${key}”, which has no slider.`);
    }
    settings.addressFaults = faults;
    return settings;
  }

  set(key, text) {
    this.addressFaults = []; // the reader has seen them, and the address is about to be rewritten
    this.changes.set(key, text.trim());
    if (!this.fault(key) && Number(text) === this.scenario.values[key]) this.changes.delete(key);
  }

  text(key) {
    return this.changes.get(key) ?? String(this.scenario.values[key]);
  }

  fault(key) {
    return faultOf(key, this.text(key));
  }

  get faults() {
    return [...this.addressFaults, ...[...this.changes.keys()].map((key) => this.fault(key)).filter(Boolean)];
  }

  get values() {
    const changed = [...this.changes].map(([key, text]) => [key, Math.abs(text)]); // "-0" is 0
    return { ...this.scenario.values, ...Object.fromEntries(changed) };
  }

  get query() {
    return `?${new URLSearchParams([["scenario", this.name], ...this.changes])}`;
  }

  get file() {
    const withValue = (line, key) => (this.changes.has(key) ? `${key}: ${this.values[key]} `.padEnd(line.length) : line);
    return `# From the explorer, starting at the scenario ${this.name}.\n\n${this.scenario.file.replace(/^(\w+): \S+ */gm, withValue)}`;
  }
}
