// Ports RETURNING, as the engine's own clause or as SQL Server's OUTPUT.

import { mapReferences } from '../../analyze/references.js';
import { holds, plainName, select, sequence, text } from '../../tree/build.js';
import { Holds, type Expr, type Item } from '../../tree/nodes.js';
import { portValue } from '../expressions/values.js';
import { itemOf } from '../queries/ported.js';
import { asResult, type ResultColumn } from '../queries/results.js';
import type { Change, Insert } from '../read/statement.js';
import type { Scope } from '../resolve/scope.js';
import { listOf } from '../values/template.js';

/** The items as they stand after RETURNING or OUTPUT. */
export function itemList(items: readonly Item[]): Expr {
  return listOf(items.map(({ expr, alias }) => sequence([expr, text(`as ${alias!.text}`)])));
}

/** Ports a write's RETURNING. `output` is given in its place where the engine has OUTPUT. */
export function portReturning(
  { verb, returning: written }: Insert | Change,
  scope: Scope,
): { returning: readonly Item[]; output?: Expr; columns?: ResultColumn[] } {
  const { port } = scope;
  const { has } = port.engine;
  if (written.length === 0) return { returning: [] };
  if (!has.has('OUTPUT') && !has.has(verb === 'update' ? 'UPDATE RETURNING' : 'RETURNING')) {
    throw port.lacks(
      'RETURNING in this statement',
      'Select the values afterwards, in the same transaction.',
    );
  }
  if (written.some(({ expr }) => holds(expr, Holds.subquery | Holds.aggregate))) {
    const message =
      'A subquery or an aggregate in RETURNING is not ported. Return the columns, and work it out from them.';
    throw port.refusal('UNSUPPORTED_SHAPE', message);
  }
  const { alias } = scope.relations[0]!;
  const row = verb === 'delete' ? 'deleted' : 'inserted';
  const requalify = (expr: Expr): Expr =>
    mapReferences(expr, (each) =>
      each.path[0] === alias ? { ...each, path: has.has('OUTPUT') ? [plainName(row)] : [] } : each,
    );
  const columns = written.map(({ expr }, index) => ({
    name: `C${index + 1}`,
    alias: port.fresh('col'),
    value: portValue(expr, scope),
  }));
  const query = select(columns.map(itemOf), []);
  const result = asResult(
    port,
    { query, columns, isComplete: true, isSingleRow: false, keys: [] },
    port.task.fetching === 'as is' ? 'as is' : 'exact',
  );
  const returning = result.ported.columns
    .map(itemOf)
    .map((item) => ({ ...item, expr: requalify(item.expr) }));
  if (!has.has('OUTPUT')) return { returning, columns: result.columns };
  const output = sequence([text('output'), itemList(returning)]);
  return { returning: [], output, columns: result.columns };
}
