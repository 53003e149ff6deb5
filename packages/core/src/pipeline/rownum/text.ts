// Lowers ROWNUM in hand-written SQL, for `lowerSql`. `compiled.ts` does so for the builders.

import type { Dialect } from '../../dialect.js';
import { located } from '../../errors.js';
import type { LoweredSql, TableKeys } from '../../options.js';
import { PlanCache } from '../plan-cache.js';
import { makePlan, type Plan } from './plan.js';
import { applyEdits } from './native-edits.js';
import { run, valuesFor, type SqlBindings } from '../run.js';
import { Bindings } from '../../print/bindings.js';

const caches = new Map<Dialect, PlanCache<Plan>>();

function cacheFor(dialect: Dialect): PlanCache<Plan> {
  return new PlanCache((sql) => makePlan(sql, dialect, undefined));
}

/** Lowers hand-written SQL, whose placeholders may be of any style. */
export function lowerText(
  text: string,
  given: SqlBindings,
  dialect: Dialect,
  keys: TableKeys,
): LoweredSql {
  const cache = caches.getOrInsertComputed(dialect, cacheFor);
  return located(text, () => {
    const plan = cache.planFor(text);
    if (!plan.prepared) return convertPlaceholders(text, plan, given, dialect);
    const target = { dialect, keys, style: dialect.placeholder };
    const { sql, bindings, warnings } = run(plan.prepared, valuesFor(plan.slots, given), target);
    return { sql, bindings, warnings: [...plan.warnings!, ...warnings] };
  });
}

/** With nothing to lower, only the placeholders that the driver would not take are changed. */
function convertPlaceholders(
  text: string,
  plan: Plan,
  given: SqlBindings,
  dialect: Dialect,
): LoweredSql {
  const slots = [...plan.slots];
  const { placeholder } = dialect;
  const isNative = slots.every(([token, slot]) =>
    placeholder === '?'
      ? token.text === '?'
      : token.text.startsWith(placeholder) && typeof slot === 'number',
  );
  const repeats = dialect.nativeRownum && Array.isArray(given) && given.length < slots.length;
  if ((isNative && !repeats) || Object.keys(given).length === 0) {
    return {
      sql: applyEdits(text, plan.edits),
      bindings: Array.isArray(given) ? [...(given as unknown[])] : [],
      warnings: [],
    };
  }
  const values = valuesFor(plan.slots, given);
  // Oracle keeps its own binds, and its drivers take their values in order of appearance.
  if (dialect.nativeRownum && slots[0]![0].text.startsWith(':')) {
    return { sql: text, bindings: slots.map(([, slot]) => values[slot]), warnings: [] };
  }
  const bindings = new Bindings(placeholder);
  const edits = slots.map(([{ at, text: written }, slot]) => ({
    at,
    length: written.length,
    // `LIMIT?` must not become the one word `LIMIT$1`.
    text: (/[\w$]/.test(text[at - 1] ?? '') ? ' ' : '') + bindings.placeholder(slot, values[slot]),
  }));
  return {
    sql: applyEdits(text, [...plan.edits, ...edits]),
    bindings: bindings.values,
    warnings: [],
  };
}
