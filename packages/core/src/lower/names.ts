import { integer, plainName } from '../tree/build.js';
import type { Item, Name } from '../tree/nodes.js';

/** Generates names for our own views and columns, with a prefix that the statement does not use. */
export class Names {
  readonly #prefix: string;
  #count: number;

  private constructor(prefix: string, count: number) {
    this.#prefix = prefix;
    this.#count = count;
  }

  static unusedIn(sql: string): Names {
    const used = sql.toLowerCase();
    let prefix = '_rn_';
    for (let attempt = 1; used.includes(prefix); attempt *= 10) prefix = `_rn${attempt}_`;
    return new Names(prefix, 0);
  }

  fresh(role: string): Name {
    return plainName(`${this.#prefix}${role}${++this.#count}`);
  }

  /** Returns a copy that continues the sequence without advancing this one. */
  fork(): Names {
    return new Names(this.#prefix, this.#count);
  }
}

/** The item `1 AS name`, for a view of which only the rows matter, and none of their columns. */
export function dummyItem(names: Names): Item {
  return { expr: integer(1), alias: names.fresh('one') };
}
