// Collects the binds of the ported SQL, and works out their values for each call.

import { Refusal } from '../../errors.js';
import { Holds, type Bind } from '../../tree/nodes.js';
import type { Constant, Scalar } from './value.js';

/** False when Oracle would not evaluate an expression, given the values of the binds. */
export type Guard = (inputs: readonly Scalar[]) => boolean;

/** The binds of the ported SQL, each worked out from those of the call. */
export class Binds {
  private readonly slots = new Map<string, number>();
  private readonly entries: { constant: Constant; guards: Guard[] }[] = [];

  add(
    constant: Constant,
    type: string | undefined,
    { at, guard }: { at: number; guard: Guard },
    use = '',
  ): Bind {
    const key = `${type} ${use} ${constant.key}`;
    const slot = this.slots.getOrInsert(key, this.entries.length);
    this.entries[slot] ??= { constant, guards: [] };
    this.entries[slot].guards.push(guard);
    return { kind: 'bind', holds: Holds.nothing, slot, at, type };
  }

  constantOf({ slot }: Bind): Constant {
    return this.entries[Number(slot)]!.constant;
  }

  /** The values of the binds that need none of the call's. */
  literals(): (Scalar | undefined)[] {
    return this.entries.map(({ constant }) => (constant.isLiteral ? constant.of([]) : undefined));
  }

  valuesFor(inputs: readonly Scalar[]): Scalar[] {
    return this.entries.map(({ constant, guards }) => {
      try {
        return constant.of(inputs);
      } catch (error) {
        // In `:by = 'id' AND id = :q`, a `:q` that is no number matters only if it is reached.
        if (error instanceof Refusal && !guards.some((isReached) => isReached(inputs))) return null;
        throw error;
      }
    });
  }
}
