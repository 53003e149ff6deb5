// Ports UPDATE and DELETE.

import { references } from '../../analyze/references.js';
import { column, operation, plainName, select, subquery, view } from '../../tree/build.js';
import { conjuncts } from '../../tree/conditions.js';
import type { Assignment, Write } from '../../tree/nodes.js';
import type { Port } from '../port.js';
import type { PortedStatement } from '../queries/results.js';
import { portWhere } from '../queries/select.js';
import type { Change } from '../read/statement.js';
import type { Scope } from '../resolve/scope.js';
import { findTable } from '../resolve/tables.js';
import { portReturning } from './returning.js';
import { portAssignments, portTarget, type Target } from './target.js';

/** Picks the rows before any is deleted, where ON DELETE SET NULL could make others pass the condition. */
function pickingFirst(written: Change, port: Port): Change {
  const { verb, target, where } = written;
  const table =
    target.relation.kind === 'table' ? findTable(port, target.relation.path) : undefined;
  if (verb !== 'delete' || !where || !table?.changesOnDelete) return written;
  const [rowid, id] = [column(undefined, plainName('rowid')), plainName('id')];
  // DISTINCT keeps MySQL from merging the view.
  const picked = select([{ expr: rowid, alias: id }], [target], { where, distinct: true });
  const ids = select([{ expr: column(undefined, id) }], [view(picked, port.fresh('view'))]);
  return { ...written, where: operation('in', [rowid, subquery('rows', ids)]) };
}

export function portChange(given: Change, scope: Scope): PortedStatement {
  const written = pickingFirst(given, scope.port);
  const { verb } = written;
  const { port } = scope;
  const { at } = port;
  const target = portTarget(written.target, scope);
  const set = readingOldValues(port, portAssignments(written.set, target, scope), target);
  const { returning, output, columns } = portReturning(written, scope);
  const where = portWhere(conjuncts(written.where), scope);
  const query: Write = {
    kind: 'write',
    at,
    verb,
    head: [],
    from: [target.source],
    set,
    where,
    output,
    returning,
  };
  return { query, columns };
}

/**
 * Makes `SET a = b, b = a` read the old values, as in Oracle. MySQL assigns from left to right, so
 * a later value would read what an earlier one wrote.
 */
export function readingOldValues(
  port: Port,
  set: readonly Assignment[],
  target: Target,
): readonly Assignment[] {
  if (port.engine.has.has('SET reads old values')) return set;
  const ordered = inReadingOrder(set, target);
  if (ordered?.every((each, index) => each === set[index])) return set;
  if (port.dialect.numbering.counterFunction) {
    port.found.settings.add('oldValues');
    return set;
  }
  if (ordered) return ordered;
  throw port.lacks(
    "Setting columns from one another's old values",
    `Select the values first, and pass them as binds.${port.dialect.advice}`,
  );
}

/** The assignments in an order in which no column is set before it is read, if there is one. */
export function inReadingOrder(
  set: readonly Assignment[],
  { relation }: Target,
): Assignment[] | undefined {
  const reads = new Map(
    set.map((each) => {
      const own = references(each.value).filter(
        ({ path }) => path.length === 0 || path.at(-1)!.key === relation.alias.key,
      );
      return [
        each,
        new Set(own.map((reference) => (reference.kind === 'column' ? reference.name.key : ''))),
      ];
    }),
  );
  const isReadBy = (written: Assignment, reader: Assignment): boolean =>
    written !== reader &&
    written.target.kind === 'column' &&
    reads.get(reader)!.has(written.target.name.key);
  const [ordered, rest] = [[] as Assignment[], [...set]];
  while (rest.length > 0) {
    const next = rest.findIndex((written) => !rest.some((reader) => isReadBy(written, reader)));
    if (next < 0) return undefined;
    ordered.push(...rest.splice(next, 1));
  }
  return ordered;
}
