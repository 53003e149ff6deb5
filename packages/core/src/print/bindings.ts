import type { Placeholder } from '../dialect.js';

/** Collects the values of a statement as its placeholders are written. */
export class Bindings {
  readonly values: unknown[] = [];
  readonly #style: Placeholder;
  #numbers: Map<unknown, number> | undefined;

  constructor(style: Placeholder) {
    this.#style = style;
  }

  /** A numbered placeholder is reused, so that GROUP BY still matches the select list. */
  placeholder(identity: number | string, value: unknown): string {
    if (this.#style === '?') {
      this.values.push(value);
      return '?';
    }
    // Oracle takes a value for each appearance.
    if (this.#style === ':') return `:${this.values.push(value)}`;
    this.#numbers ??= new Map();
    return this.#style + this.#numbers.getOrInsertComputed(identity, () => this.values.push(value));
  }
}
