export type Labels = Readonly<Record<string, string>>;

/** What one series of a counter gained since it was last drained. */
export interface Increment {
  name: string;
  help: string;
  labels: Labels;
  value: number;
}

const MOST_SERIES = 500;

const counters: Counter[] = [];

/** The labels themselves while there is room among the series, which go by their labels' JSON; then `other`. */
export function boundedLabels(series: ReadonlyMap<string, unknown>, labels: Labels, most: number): Labels {
  if (series.size < most || series.has(JSON.stringify(labels))) return labels;
  return Object.fromEntries(Object.keys(labels).map((name) => [name, 'other']));
}

/** A count that a plugin keeps in its process, and that a proxy adds up over its workers. */
export class Counter {
  readonly #name: string;
  readonly #help: string;
  readonly #series = new Map<string, { labels: Labels; value: number }>();

  /** Make each one once, at the top of a module. */
  constructor(name: string, help: string) {
    this.#name = name;
    this.#help = help;
    counters.push(this);
  }

  /** Add to its `value`. Code on the request path holds on to the series. */
  series(given: Labels): { value: number } {
    const labels = boundedLabels(this.#series, given, MOST_SERIES);
    const key = JSON.stringify(labels);
    const series = this.#series.get(key) ?? { labels, value: 0 };
    this.#series.set(key, series);
    return series;
  }

  drain(): Increment[] {
    const gained = [...this.#series.values()].filter(({ value }) => value > 0);
    const increments = gained.map((series) => ({ name: this.#name, help: this.#help, ...series }));
    for (const series of gained) series.value = 0;
    return increments;
  }
}

export const drainCounters = (): Increment[] => counters.flatMap((counter) => counter.drain());
