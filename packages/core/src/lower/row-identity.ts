// Finds the columns that identify a table's row, so that a rule can pick rows in one query and find
// them again in another.

import { nameOf } from '../analyze/sources.js';
import { quoteName } from '../dialect.js';
import type { TableKeys } from '../options.js';
import { column, group, plainName } from '../tree/build.js';
import { allOf, equals } from '../tree/conditions.js';
import { pathKey } from '../tree/equal.js';
import type { Column, Expr, Name, Source } from '../tree/nodes.js';
import type { Lowering } from './context.js';

/** The columns that identify a source's row, each with the alias under which a view selects it. */
export type RowIdentity = readonly { readonly expr: Column; readonly alias: Name }[];

/** The key that the `keys` option gives for a table, by its qualified or its bare name. */
export function declaredKey(path: readonly Name[], keys: TableKeys): readonly string[] | undefined {
  const declared = Object.keys(keys);
  for (const wanted of [pathKey(path), path.at(-1)!.key]) {
    const name =
      declared.find((each) => each === wanted) ??
      declared.find((each) => each.toLowerCase() === wanted);
    if (name !== undefined) return keys[name];
  }
  return undefined;
}

/** A table's key from the `keys` option, or else the engine's row address. A view has neither. */
export function identityOf(
  source: Source,
  { dialect, keys, names }: Lowering,
): RowIdentity | undefined {
  if (source.relation.kind !== 'table' || source.relation.cte) return undefined;
  const declared = declaredKey(source.relation.path, keys);
  const columns =
    declared?.map((key) => ({ text: quoteName(key, dialect), key })) ??
    dialect.rows.identity?.map(plainName);
  return columns?.map((name) => ({ expr: column(nameOf(source), name), alias: names.fresh('id') }));
}

/** Builds the condition that the source's row is the one whose identity `view` selects. */
export function isSameRow(identity: RowIdentity, view: Name): Expr {
  return allOf(identity.map(({ expr, alias }) => equals(expr, column(view, alias))))!;
}

/** The identity as the left operand of IN: `id`, or `(a, b)`. */
export function asRowValue(identity: RowIdentity): Expr {
  return identity.length === 1 ? identity[0]!.expr : group(identity.map(({ expr }) => expr));
}
