// Finds which of a block's own tables a column belongs to.

import type { Column, Expr } from '../../tree/nodes.js';
import { bareWord } from '../read/parts.js';
import { isRowid } from './rowid.js';
import { Relation, Scope, type Field } from './scope.js';

/** The tables of this block that the columns belong to. */
export function ownersOf(columns: readonly Column[], scope: Scope): Set<Relation> {
  const owners = new Set<Relation>();
  for (const reference of columns) {
    if (/^(?:level|connect_by_is\w+)$/.test(bareWord(reference) ?? '')) continue;
    const found = isRowid(reference)
      ? { scope, relation: scope.named(reference.path)[0], field: undefined }
      : scope.find(reference);
    if (found?.scope !== scope) continue;
    if (found.relation) owners.add(found.relation);
    else if (!found.field && !isRowid(reference)) {
      const message = `Only the schema could tell which table has ${reference.name.text}, and that decides the join. Qualify it, or pass the schema.`;
      throw scope.port.refusal('NEEDS_COLUMN_LIST', message, reference.name.at);
    }
  }
  return owners;
}

/** The column of this block's own tables that an expression is, if it is a known one. */
export function ownField(expr: Expr, scope: Scope): Field | undefined {
  const found = expr.kind === 'column' && !isRowid(expr) ? scope.find(expr) : undefined;
  return found?.scope === scope ? found.field : undefined;
}
