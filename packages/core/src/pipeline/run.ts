// The last steps of the pipeline: checks a call's bind values, lowers ROWNUM for them, and prints.

import type { Dialect, Placeholder } from '../dialect.js';
import { Refusal } from '../errors.js';
import type { RownumWarning, TableKeys } from '../options.js';
import type { Script } from '../tree/nodes.js';
import type { Slots } from '../read/placeholders.js';
import type { BindValues } from '../analyze/values.js';
import { lowerStatement } from '../lower/index.js';
import type { Prepared } from '../lower/prepare/index.js';
import { printScript, type Printed } from '../print/statement.js';
import { printWarnings } from '../print/warnings.js';

export type SqlBindings = readonly unknown[] | Readonly<Record<string, unknown>>;

export interface Target {
  readonly dialect: Dialect;
  /** The placeholders to write. */
  readonly style: Placeholder;
  readonly keys: TableKeys;
  readonly generalOnly?: boolean;
}

export interface Outcome extends Printed {
  readonly warnings: RownumWarning[];
  /** The names of the rules that fired. */
  readonly fired: readonly string[];
}

/** Lowers a prepared script for one set of values. */
export function lower(
  prepared: Prepared,
  values: BindValues,
  target: Target,
): Omit<Outcome, keyof Printed> & { script: Script } {
  const { dialect, keys, generalOnly = false } = target;
  const mistakes = [...prepared.mistakes];
  const fired: string[] = [];
  const lowering = {
    dialect,
    keys,
    values,
    names: prepared.names.fork(),
    mistakes,
    fired,
    generalOnly,
  };
  const { before, after } = prepared.script;
  const statements = prepared.script.statements.map((each) =>
    lowerStatement(each, lowering, prepared.recurses),
  );
  return {
    script: { statements, before, after },
    warnings: printWarnings(mistakes, dialect, prepared.isPorted),
    fired,
  };
}

/** Lowers a prepared script, and prints it. */
export function run(prepared: Prepared, values: BindValues, target: Target): Outcome {
  const { script, warnings, fired } = lower(prepared, values, target);
  const { sql, bindings } = printScript(script, target.dialect, target.style, values);
  return { sql, bindings, warnings, fired };
}

/** Checks that the bindings are the ones that the placeholders ask for. */
export function valuesFor(slots: Slots, bindings: SqlBindings): BindValues {
  const values = bindings as BindValues;
  const isArray = Array.isArray(bindings);
  let needed = 0;
  let counted: boolean | undefined;
  for (const [token, slot] of slots) {
    if (typeof slot === 'number' && (counted ??= token.text === '?') !== (token.text === '?')) {
      const message = 'The statement mixes ? with numbered placeholders. Use one kind.';
      throw new Refusal('BIND_MISMATCH', message, token.at);
    }
    const isGiven = (typeof slot === 'number') === isArray && Object.hasOwn(values, slot);
    if (!isGiven || values[slot] === undefined) {
      const cure =
        typeof slot === 'number'
          ? `an array with a value number ${slot + 1}`
          : `an object with "${slot}"`;
      const message = `The placeholder ${token.text} has no value. Pass ${cure} as the bindings, using null for NULL.`;
      throw new Refusal('MISSING_BIND', message, token.at);
    }
    if (typeof slot === 'number' && slot >= needed) needed = slot + 1;
  }
  if (isArray && bindings.length > needed) {
    const message = `There are ${bindings.length} bindings for ${needed} placeholders. Remove the extra values, and any ? in a string or a comment.`;
    throw new Refusal('BIND_MISMATCH', message, 0);
  }
  return values;
}
